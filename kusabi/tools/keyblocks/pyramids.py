"""Block theory with attitudes alone: which kinds of block can leave a face, and the steepest safe cut."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import product

import numpy as np

from ...basics.arrays import Array, Rows, dot, norm
from ...basics.attitude import angle_between, dip_and_direction, plane_normal
from ...basics.feedback import SILENT, Feedback
from ...mechanics.loads import Loads
from ...mechanics.stability import Blocks, factors_of_safety
from ...structure.face import STEEP
from ...structure.joints import Strength
from .polyhedra import cut_by_face
from .removability import OUT_OF_FACE, pyramid_edges, removable

MOST_SETS = 8


@dataclass(frozen=True)
class SetBlocks(Rows):
    """The removable pyramids of some sets, each as its mean block."""

    below: Array  # (n, sets)
    geometry: Blocks
    size: Array


def pyramids(normal: Array) -> tuple[Array, Array]:
    """The (n, sets) codes and the (n, sets, 3) inward normals of every joint pyramid that is not empty."""
    below = np.array(list(product((False, True), repeat=len(normal))))
    inward = np.where(below, -1, 1)[..., None] * normal
    exists = pyramid_edges(inward).any(axis=(1, 2))
    return below[exists], inward[exists]


def set_blocks(normal: Array, spacing: Array, face: Array) -> SetBlocks:
    """The mean block of each pyramid that is removable from a face, given its outward normal.

    A pyramid's apex lies at any depth behind the face, up to the depth at which the next joint of
    some set would cut the block. So the mean block has half the length of that largest one.
    """
    below, inward = pyramids(normal)
    free = removable(inward, np.tile(face, (len(inward), 1)))
    below, inward = below[free], inward[free]
    edges = pyramid_edges(inward)
    corners = edges / np.maximum(edges @ face, 1e-300)[..., None]  # on a face 1 m from the apex
    depth = 0.5 / (np.abs(corners @ normal.T).max(axis=1, initial=0) / spacing).max(axis=1, initial=0)
    apex = -depth[:, None, None] * face + np.zeros(inward.shape)
    faces = np.tile(face, (len(inward), 1))
    extent = depth * norm(corners).max(axis=1, initial=0)
    blocks = cut_by_face(apex, inward, np.zeros((len(inward), 1, 3)), faces, extent)
    # A steep face would put an endless head of water on the block, so its ground ends just above it.
    crest = blocks.height[:, None] if face[2] < np.cos(np.radians(STEEP)) else np.inf
    sides = 2 * blocks.area * np.sqrt(1 - np.minimum(dot(inward, faces[:, None]) ** 2, 1)) / depth[:, None]
    is_side = sides > 1e-6 * sides.max(axis=1, keepdims=True, initial=0)
    mean_side = sides.sum(axis=1) / np.maximum(is_side.sum(axis=1), 1)
    return SetBlocks(below, blocks.ready(inward, faces, crest), mean_side)


@dataclass(frozen=True)
class Sweep(Rows):
    """The steepest safe dip of a cut in each direction, as (directions, 2) by load: dry, then quake."""

    dip_dir: Array
    on_face: Array  # no block can come out of the face alone
    with_crest: Array  # nor out of the face and a level top, nor as a slab on one set
    cause: Array  # of the dry limit with a crest: a block code, "set N", or empty


def sweep(
    normal: Array,
    ids: Array,
    strength: Strength,
    loads: Loads,
    design_fs: float,
    lateral: float,
    step: float,
    through: float,
    feedback: Feedback = SILENT,
) -> Sweep:
    """By friction alone, since the size of the blocks, and with it their cohesion and water, is unknown.

    The directions are the multiples of ``step``, and ``through``.
    """
    below, inward = pyramids(normal)
    weak = _weak(inward, strength[np.tile(np.arange(len(normal)), (len(inward), 1))], loads, design_fs)
    weak_sets = _weak(normal[:, None], strength[np.arange(len(normal))[:, None]], loads, design_fs)
    names = ["".join(map(str, code)) for code in below.astype(int).tolist()] + [f"set {name}" for name in ids]
    dip, dip_dir = dip_and_direction(normal)
    edges = pyramid_edges(inward)

    directions, dips = np.union1d(np.arange(0, 360, step), through % 360), np.arange(0.5, 90.1, 0.5)
    on_face, with_crest, causes = [], [], []
    for done, direction in enumerate(directions):
        feedback.progress(done / len(directions))
        face = plane_normal(dips, direction)
        # (dips, pyramids, edges): how far each edge points out of the face.
        out, is_edge = np.einsum("pei,di->dpe", edges, face), edges.any(axis=2)
        free = ((out > OUT_OF_FACE) | ~is_edge).all(axis=2)
        aside = angle_between(dip_dir, direction)
        apparent = np.tan(np.radians(dips))[:, None] * np.cos(np.radians(aside))
        slabs = (aside <= lateral) & (apparent > np.tan(np.radians(dip)) + 1e-9)
        free_at_crest = np.arange(len(dips))[:, None] >= _first_free_at_a_crest(inward, face)
        over_crest = np.column_stack([free_at_crest, slabs])
        fails = [free[..., None] & weak, over_crest[..., None] & np.concatenate([weak, weak_sets])]
        first = [np.vstack([each.any(axis=1), [True, True]]).argmax(axis=0) for each in fails]
        on_face.append(first[0] / 2)
        with_crest.append(first[1] / 2)
        causes.append(names[fails[1][first[1][0], :, 0].argmax()] if first[1][0] < len(dips) else "")
    return Sweep(directions, np.array(on_face), np.array(with_crest), np.array(causes, object))


def _weak(inward: Array, strength: Strength, loads: Loads, design_fs: float) -> Array:
    """Whether friction fails to hold each pyramid, dry and in a quake: (n, 2)."""
    count, nothing = len(inward), np.zeros(inward.shape[:2])
    blocks = Blocks(np.ones(count), inward, nothing, nothing, np.zeros(count), np.zeros((count, 1, 3)))
    smooth = Strength.mohr_coulomb(strength.friction, nothing, nothing)
    return factors_of_safety(blocks, smooth, Loads(loads.unit_weight, 0, loads.kh))[:, ::2] < design_fs


def _first_free_at_a_crest(inward: Array, faces: Array) -> Array:
    """For each pyramid, the first of ever steeper faces that frees it under a level top, or their count.

    It is free when it shares no direction with the rock, which lies under both the face and the
    top. A steeper face only takes rock away, so the first can be found by bisection.
    """
    low, high = np.zeros(len(inward), np.intp), np.full(len(inward), len(faces))
    while (low < high).any():
        middle = np.minimum((low + high) // 2, len(faces) - 1)
        rock = np.stack([-faces[middle], np.broadcast_to((0.0, 0.0, -1.0), (len(inward), 3))], axis=1)
        free = ~pyramid_edges(np.concatenate([inward, rock], axis=1)).any(axis=(1, 2))
        low, high = np.where(free, low, middle + 1), np.where(free, middle, high)
    return high
