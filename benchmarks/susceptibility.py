"""Susceptibility's cost a cell, which must not grow with the number of joints."""

from __future__ import annotations

import numpy as np
from measuring import report, timed
from wedge_search import site

from kusabi.basics.arrays import unit
from kusabi.tools.kinematics.susceptibility import cell_attitudes, share_table


def main() -> None:
    dem, costs = site()[0], []
    for count in (10, 1000, 10_000):
        normal = unit(np.random.default_rng(0).normal(size=(count, 3)))
        building, table = timed(lambda normal=normal: share_table(normal, np.full(len(normal), 30.0), 20))
        looking, _ = timed(lambda table=table: table.reshape(4, -1).take(cell_attitudes(dem), axis=1), runs=7)
        costs.append(looking.seconds / dem.heights.size)
        print(
            f"{count:,} joints: {building.seconds:.2f} s for the table, then {costs[-1] * 1e9:.0f} ns a cell."
        )
    report("cost a cell for 10,000 joints, as a multiple of that for 10", costs[-1] / costs[0], 1.25)


if __name__ == "__main__":
    main()
