"""The block model of one piece of ground: cut it, see what goes, and describe the blocks and the masses."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ...basics.arrays import Array, extremes, norm, sums
from ...basics.feedback import SILENT, Feedback
from ...basics.graphs import components
from ...basics.shapes import Shapes
from ...mechanics.loads import CASES, Loads
from ...mechanics.probability import Conditions
from ...structure.joints import Joints
from ...terrain.dem import Dem
from ...terrain.mesh import BASE, Mesh, solid_under
from .bodies import bodies_of, failing, removable
from .describing import depths_of, joint_columns, mass_columns, sheet_names, size_columns
from .fabric import Fabric, fabric_of
from .faces import faces_of
from .parts import Rock, cover_of, cut_rock
from .sheets import INSET
from .today import verdicts
from .unravelling import Fate, unravel

CRUMB = 1e-3  # m3. Smaller parts move with the rest, but are no part of any mass
_DUST = 1e-6  # m3. What the ties' shifts leave is never more
_NOWHERE = np.zeros(3)
_DEEP = 500.0  # the base lies at a multiple of this, and at least so far down, so that pits have nearly upright walls


@dataclass(frozen=True)
class Asked:
    """What a model is to find."""

    under: Conditions
    min_volume: float
    with_groups: bool
    with_solids: bool = False

    @property
    def crumb(self) -> float:
        """The least volume that counts."""
        return float(np.clip(self.min_volume, _DUST, CRUMB))


@dataclass(frozen=True)
class Pieces:
    """Blocks, or masses of them, in the DEM's metres."""

    columns: dict[str, Array]
    floors: Shapes
    solids: Shapes | None = None


@dataclass(frozen=True)
class Model:
    """A block's ``failure`` is its row among the failures, or -1."""

    blocks: Pieces
    failures: Pieces
    cut_off: Pieces
    crumbs: Pieces  # the blocks that go, but are too small to count
    count: int  # of all the blocks, locked ones too


def _cut(dem: Dem, joints: Joints, feedback: Feedback) -> tuple[Rock, Fabric, Array]:
    """With the place of the mesh's origin."""
    z, finite = dem.nodes, np.isfinite(joints.radius)
    extent = np.array([(z.shape[1] - 1) * dem.dx, (1 - z.shape[0]) * dem.dy])
    lowest = min(
        np.nanmin(z),
        (joints.centre[finite, 2] - np.minimum(joints.radius[finite], norm(extent))).min(initial=np.inf),
    )
    base, origin = _DEEP * (lowest // _DEEP - 1), np.append(extent / 2, np.nanmean(z))
    pitted = replace(dem, heights=np.where(np.isnan(z), base + 1, z))
    points, triangles, kind = solid_under(pitted, base)
    mesh = Mesh.of(points - origin, triangles, kind, INSET)
    rock = cut_rock(mesh, replace(joints, centre=joints.centre - origin), feedback.stage(0.1, 0.8))
    return rock, fabric_of(rock, joints, cover_of(rock, pitted, origin)), origin


def failing_volumes(dem: Dem, joints: Joints, asked: Asked, feedback: Feedback) -> Array:
    """Only the m3 that go, by class."""
    fabric = _cut(dem, joints, feedback.stage(0, 0.4))[1]
    hazard = unravel(fabric, asked.under.loads, asked.with_groups, feedback.stage(0.4, 1)).hazard
    return sums(hazard, fabric.volume * (fabric.volume >= asked.crumb), 5)


def model_of(
    dem: Dem, joints: Joints, asked: Asked, feedback: Feedback = SILENT, corner: Array = _NOWHERE
) -> Model:
    """The blocks of ``min_hazard`` or more, and all that fail. The results are moved by ``corner``."""
    rock, fabric, origin = _cut(dem, joints, feedback.stage(0, 0.3))
    names, under, counts = sheet_names(rock, joints), asked.under, fabric.volume >= asked.crumb
    blocks = np.flatnonzero(counts & ~fabric.is_fixed)
    today = verdicts(fabric, blocks, names, under, feedback.stage(0.3, 0.4))
    alone = np.zeros((len(fabric), len(CASES)), bool)
    alone[blocks] = np.column_stack([today[f"fs_{case}"] < 1 for case in CASES])
    alone[~counts & fabric.is_bare & ~fabric.is_fixed] = _crumbs_fall(
        fabric, np.flatnonzero(~counts & fabric.is_bare & ~fabric.is_fixed), under.loads
    )
    fate = unravel(fabric, under.loads, asked.with_groups, feedback.stage(0.4, 0.7), alone)
    hazard = fate.hazard
    hazard[blocks] = np.maximum(hazard[blocks], today["removable"])

    is_listed = hazard[blocks] >= min(under.min_hazard, 2)
    listed, mass = blocks[is_listed], _masses(fabric, hazard, counts & (hazard > 1))
    own = np.full(len(fabric), -1)
    own[listed] = np.arange(len(listed))
    depth, is_key = depths_of(rock, own, dem, origin), _are_keys(fabric, mass, fate.wave)
    columns = {
        **{name: values[is_listed] for name, values in today.items()},
        **size_columns(rock, own, origin + corner),
        **joint_columns(fabric, listed, names),
        "depth": depth,
        "wave": fate.wave[listed],
        "in_group": fate.in_group[listed],
        "key": is_key[listed],
        "failure": mass[listed],
        "hazard": hazard[listed],
    }
    goes, failures = listed[mass[listed] >= 0], mass_columns(rock, mass, hazard, origin + corner)
    failures["depth"], failures["waves"] = extremes(
        mass[goes], np.column_stack([depth[own[goes]], fate.wave[goes]]), len(failures["x"])
    )[1].T
    failures["cases"] = sums(mass[goes], fate.gone[goes].astype(float), len(failures["x"])) > 0
    feedback.progress(0.8)

    def shapes(label: Array, floors_only: bool = True) -> Shapes:
        faces = faces_of(rock, label, floors_only)
        return faces.moved(faces.points + origin + corner)

    is_crumb = ~counts & (hazard > 1) & (fabric.volume >= _DUST)
    crumb = np.where(is_crumb, np.cumsum(is_crumb) - 1, -1)
    edge, edge_hazard = _cut_off(rock, fabric, fate, asked, feedback.stage(0.8, 0.95))
    return Model(
        Pieces(columns, shapes(own), shapes(own, False) if asked.with_solids else None),
        Pieces(failures, shapes(mass)),
        Pieces(mass_columns(rock, edge, edge_hazard, origin + corner), shapes(edge)),
        Pieces(mass_columns(rock, crumb, hazard, origin + corner), shapes(crumb)),
        int((fabric.volume[blocks] >= asked.min_volume).sum()),
    )


def _crumbs_fall(fabric: Fabric, crumbs: Array, loads: Loads) -> Array:
    bodies = bodies_of(fabric, np.arange(len(crumbs)), crumbs, np.zeros(len(fabric), bool), loads)[0]
    return np.column_stack([failing(bodies, loads, case) for case in CASES])


def _cut_off(rock: Rock, fabric: Fabric, fate: Fate, asked: Asked, feedback: Feedback) -> tuple[Array, Array]:
    """The masses that the edge of the data holds, and each part's class if it did not."""
    freed = replace(fabric, is_fixed=rock.parts.exposed[:, BASE] != 0)
    at_edge, hazard = fabric.is_fixed & ~freed.is_fixed & fabric.is_bare, np.zeros(len(fabric), int)
    if at_edge.any():
        hazard = unravel(freed, asked.under.loads, asked.with_groups, feedback, known=fate).hazard
        hazard[at_edge] = np.maximum(
            hazard[at_edge], removable(freed, np.flatnonzero(at_edge), np.zeros(len(fabric), bool))
        )
    return _masses(
        fabric, hazard, (at_edge | (hazard > fate.hazard)) & (fabric.volume >= asked.crumb)
    ), hazard


def _masses(fabric: Fabric, hazard: Array, is_member: Array) -> Array:
    """The mass of each member, from 0, and -1 for other parts. Blocks that touch, and fail in one class, are one."""
    members, mass = np.flatnonzero(is_member), np.full(len(fabric), -1)
    row, contact = fabric.contacts(members, ~is_member)
    other = fabric.other[contact]
    same = (hazard[members[row]] == hazard[other]) & (hazard[other] > 1)
    mass[members] = components(row[same], np.searchsorted(members, other[same]), len(members))
    return mass


def _are_keys(fabric: Fabric, mass: Array, wave: Array) -> Array:
    """The blocks of a mass that wait for no other of it."""
    members, is_key = np.flatnonzero(mass >= 0), mass >= 0
    row, contact = fabric.contacts(members, mass < 0)
    own, other = members[row], fabric.other[contact]
    is_key[own[(mass[own] == mass[other]) & (wave[other] < wave[own])]] = False
    return is_key
