"""One row of a layer of wedges or of any kind of block, ready to be drawn."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...basics.arrays import Array, cross, norm
from ...basics.attitude import line_direction, plane_normal
from ...mechanics.loads import CASES
from ...mechanics.stability import UNLIMITED
from ..keyblocks.sketch import key_block_sketch
from ..wedges.sketch import wedge_sketch
from .fates import fate_of


@dataclass(frozen=True)
class BlockShape:
    """Its planes, its motion and its faces."""

    normals: Array  # upward, of the joints
    ground: Array | None
    motion: Array | None
    faces: list[Array]  # those on the joints first. None of them if it cannot be sketched


def factors_of(row: Mapping[str, Any]) -> list[float]:
    """By load case. For the screen, the tangent of the apparent friction over that of the plunge."""
    if "fs_dry" in row:
        return [float(row[f"fs_{case}"]) for case in CASES]
    phi, plunge = np.radians([row[f"phi_{case}"] for case in CASES]), np.radians(row["plunge"])
    if row.get("updip"):  # nothing but a quake drives it, so it holds or it does not
        return np.where(phi < -plunge, 0, UNLIMITED).tolist()
    factors = np.clip(np.tan(phi) / max(np.tan(plunge), 1e-9), 0, UNLIMITED)
    factors[2:] *= not row.get("detaches")
    return factors.tolist()


def _normals(planes: str) -> Array:
    return np.array([plane_normal(*map(float, plane.split("/")[::-1])) for plane in planes.split()])


def net_of(row: Mapping[str, Any]) -> BlockShape | None:
    """A block of the block model, which need be neither convex nor bare, and so has no sketch.

    It has a motion only if it moves as its own balance says.
    """
    try:
        normals, faces = _normals(row["planes"]), _normals(row.get("face") or "")
        is_own = not fate_of(row).needs_others and np.isfinite(row.get("trend", np.nan))
        motion = line_direction(row["trend"], row["plunge"]) if is_own else None
    except (AttributeError, KeyError, TypeError, ValueError):
        return None
    return BlockShape(normals, next(iter(faces), None), motion, []) if len(normals) else None


def shape_of(row: Mapping[str, Any]) -> BlockShape | None:
    """None if the row lacks what that needs, as it may after an edit."""
    try:
        normals, (ground,) = _normals(row["planes"]), _normals(row["face"])
        # A spreadsheet drops the leading zeros of a code.
        inward = (
            normals
            * np.array([1 - 2 * int(digit) for digit in str(row.get("code", 0)).zfill(len(normals))])[:, None]
        )
        motion = line_direction(row["trend"], row["plunge"]) * (-1 if row.get("updip") else 1)
        with np.errstate(divide="raise", invalid="raise"):
            if "areas" in row:
                faces = key_block_sketch(inward, np.array(row["areas"].split(), float))
            elif "area_a" in row:
                faces = wedge_sketch(inward, ground, np.array([row["area_a"], row["area_b"]]), row["volume"])
            else:  # the screen knows no size but the length
                length = row["length"]
                faces = wedge_sketch(
                    inward, ground, np.full(2, length**2 / 4), length**3 * float(norm(cross(*inward))) / 24
                )
    except (AttributeError, ArithmeticError, KeyError, TypeError, ValueError):
        return None
    return BlockShape(normals, ground, motion, faces) if any(map(len, faces)) else None
