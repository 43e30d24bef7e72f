"""Assembling and solving 200,000 unknowns, beside scikit-fem on the same mesh."""

from __future__ import annotations

import sys
from pathlib import Path

import numpy as np
from measuring import Timing, in_own_process, report, timed

from kusabi.tools.stress.conditions import self_weight
from kusabi.tools.stress.materials import Rock
from kusabi.tools.stress.meshing import mesh_of
from kusabi.tools.stress.profiles import Profile

sys.path.append(str(Path(__file__).parents[1] / "tests"))


def solved(ours: bool) -> tuple[Timing, int, float]:
    from support.scikit_fem import self_weight_by_skfem

    mesh, stiffness = (
        mesh_of(Profile.ideal(1, 45).widened(3, 1.5, 2), 1 / 146),
        Rock.isotropic(1, 1 / 3).stiffness(),
    )
    if ours:
        timing, moved = timed(lambda: self_weight(mesh, stiffness, 1).moved)
    else:
        timing, moved = timed(lambda: self_weight_by_skfem(mesh, stiffness, (0, -1))[1], runs=1)
    return timing, moved.size, float(np.abs(moved).mean())


def main() -> None:
    (mine, unknowns, mean), (theirs, _, their_mean) = (
        in_own_process(solved, True),
        in_own_process(solved, False),
    )
    print(
        f"{unknowns:,} unknowns. Kusabi: {mine}. scikit-fem: {theirs}. The mean displacements differ by "
        f"{abs(mean - their_mean):.1g}."
    )
    report("time over scikit-fem's", mine.seconds / theirs.seconds, 1)


if __name__ == "__main__":
    main()
