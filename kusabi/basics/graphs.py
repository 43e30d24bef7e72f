"""Graphs as arrays of the ends of their links."""

from __future__ import annotations

import numpy as np
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import connected_components

from .arrays import Array


def components(one: Array, other: Array, count: int) -> Array:
    """The connected part that each of some nodes lies in, numbered from 0.

    >>> components(np.array([0]), np.array([2]), 3).tolist()
    [0, 1, 0]
    """
    if not count:
        return np.zeros(0, np.int32)
    return connected_components(coo_matrix((np.ones(len(one), bool), (one, other)), (count, count)), False)[1]
