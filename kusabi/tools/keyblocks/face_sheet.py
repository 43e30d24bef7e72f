"""A plane face, and how the coordinates of a layer relate to it."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...basics.arrays import Array
from ...basics.errors import InputError
from ...reading.attitudes.positions import own_frame
from ...reading.ground.site import Frame
from ...reading.tables.table import Table
from ...structure.face import STEEP, Face


@dataclass(frozen=True)
class FaceSheet:
    """A face with traces on it, which are drawn either in its own coordinates or on the map in 3D.

    The engine works in metres on the face, counted from the traces' lower left.
    """

    face: Face
    on_map: bool
    layer: Frame  # to and from the traces' coordinates
    space: Frame  # to and from the map, for solids
    corner: Array  # the engine's origin, in the face coordinates that a picture shows
    crest: float  # the local height at which the face ends

    def place(self, table: Table, points: Array) -> Array:
        """From a layer's points to (x, y, 0) on the face."""
        local = self.layer.to_local(points, table.raw.crs if self.on_map else None)
        on_face = self.face.to_face(local) if self.on_map else local[:, :2]
        return np.column_stack([on_face, np.zeros(len(local))])

    def unplace(self, points: Array) -> Array:
        """From the face to the local metres of the frame ``layer``."""
        return self.face.to_space(points) if self.on_map else points


def face_sheet(
    table: Table, points: Array, face: Face, placed_at: Array, given_crest: float | None
) -> FaceSheet:
    """Tell from the traces' points which coordinates they are in."""
    raw, up = table.raw, np.sin(np.radians(face.dip))
    on_map = bool(np.ptp(np.nan_to_num(points[:, 2])) > 0)
    if on_map:
        layer = own_frame(table, np.nanmean(points, axis=0))
        local = layer.to_local(points, None)
        flat = face.to_face(local)
        if not np.ptp(local @ face.normal) <= 0.05 * np.ptp(flat, axis=0).max():
            raise InputError(
                f"The traces of {raw.name} have heights, but do not lie on a face of {face.dip_dir:g}/{face.dip:g}. "
                "Give a DEM instead, or give them in face coordinates with no heights."
            )
        table.feedback.info(
            f"{raw.name} has heights that lie on the face, so it is taken to be in map coordinates."
        )
        origin = layer.to_map(face.to_space(flat.min(axis=0))[None])[0]
        layer = space = Frame(table.host, raw.crs, raw.crs, origin, layer.scale)
        corner, top = np.zeros(2), np.ptp(flat[:, 1]) * up
        crest = None if given_crest is None else (given_crest - origin[2]) * layer.scale[2]
    else:
        crs = None if raw.crs and raw.crs.geographic else raw.crs
        if raw.crs and crs is None:  # as a GeoJSON file with no CRS is
            if np.ptp(points[:, :2], axis=0).max() < 0.5:
                raise InputError(f"{raw.name} is in degrees. Face coordinates must be in metres.")
            table.feedback.warn(
                f"{raw.name} is tagged as degrees, but its face coordinates are taken as metres."
            )
        elif crs and crs.on_earth and face.dip > 0:
            table.feedback.warn(
                f"{raw.name} has no heights, so it is taken to be in face coordinates, "
                "though it has a CRS. If its lines are drawn in plan, give a DEM instead."
            )
        scale = np.full(3, crs.unit if crs else 1.0)
        layer = Frame(table.host, crs, crs, np.append(points[:, :2].min(axis=0), 0), scale)
        space = Frame(table.host, crs, crs, placed_at + face.to_space(layer.origin), scale)
        corner, top = layer.origin[:2] * scale[0], np.ptp(points[:, 1]) * scale[1] * up
        crest = None if given_crest is None else (given_crest - layer.origin[1]) * scale[1] * up
    if crest is None and face.dip > STEEP:
        table.feedback.info(
            "The face is taken to end at the highest trace, for the water's head. CREST changes that."
        )
        crest = top
    return FaceSheet(face, on_map, layer, space, corner, np.inf if crest is None else crest)
