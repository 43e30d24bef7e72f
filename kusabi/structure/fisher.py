"""The Fisher distribution, for poles: axes, whose two ends are the same."""

from __future__ import annotations

import numpy as np

from ..basics.arrays import Array

MOST_K = 10_000.0  # a scatter of under a degree


def log_density(cosine: Array, k: Array) -> Array:
    """Of K exp(K (|cos| - 1)) over a hemisphere, as a multiple of the uniform density."""
    return np.log(k / -np.expm1(-k)) + k * (np.abs(cosine) - 1)


def concentration(mean_cosine: Array) -> Array:
    """The likeliest K for a mean of |cos|. Above about 10 it is 1 / (1 - mean)."""
    gap = np.clip(1 - mean_cosine, 1 / MOST_K, 0.45)
    k = 1 / gap
    for _ in range(20):
        k = 1 / (gap + np.exp(-k) / -np.expm1(-k))
    return k


def cone_holding(share: float, k: Array) -> Array:
    """The half angle, in degrees, of the cone that holds a share of the poles."""
    return np.degrees(np.arccos(1 + np.log1p(share * np.expm1(-k)) / k))


def confidence_cone(count: Array, mean_cosine: Array) -> Array:
    """Fisher's cone, in degrees, that holds the true mean with a confidence of 95 %."""
    cosine = 1 - (1 / mean_cosine - 1) * (20 ** (1 / np.maximum(count - 1, 0.05)) - 1)
    return np.where(count > 1.5, np.degrees(np.arccos(np.clip(cosine, 0, 1))), 90.0)


def fisher_offsets(generator: np.random.Generator, k: float, shape: tuple[int, ...]) -> Array:
    """Unit vectors scattered about (0, 0, 1)."""
    cosine = 1 + np.log1p(generator.random(shape) * np.expm1(-k)) / k
    turn, sine = generator.uniform(0, 2 * np.pi, shape), np.sqrt(np.maximum(1 - cosine**2, 0))
    return np.stack([sine * np.cos(turn), sine * np.sin(turn), cosine], axis=-1)


def hemisphere(count: int) -> Array:
    """Evenly spread upward unit vectors."""
    z, turn = (np.arange(count) + 0.5) / count, np.arange(count) * np.pi * (3 - 5**0.5)
    return np.column_stack([np.sqrt(1 - z**2) * np.cos(turn), np.sqrt(1 - z**2) * np.sin(turn), z])


def pole_density(at: Array, poles: Array, weight: Array, k: float) -> Array:
    """The density at some axes, as a multiple of the uniform one, smoothed by a Fisher kernel."""
    total = np.zeros(len(at))
    for start in range(0, len(poles), 500):
        rows = slice(start, start + 500)
        total += np.exp(log_density(at @ poles[rows].T, np.array(k))) @ weight[rows]
    return total / max(weight.sum(), 1e-300)
