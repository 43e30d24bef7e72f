"""The search for a shallow failure beside the paper's stepwise loop, and finding hollows as the DEM grows."""

from __future__ import annotations

import sys
from pathlib import Path

import numpy as np
from measuring import Timing, in_own_process, report, timed, traced_peak
from scipy.ndimage import gaussian_filter

from kusabi.terrain.dem import Dem
from kusabi.tools.soil.axes import Relief, find_axes
from kusabi.tools.soil.circles import Hollow
from kusabi.tools.soil.failure import first_failure, trial_circles
from kusabi.tools.soil.measuring import measure_hollows

sys.path.append(str(Path(__file__).parents[1] / "tests"))

# Soil depth, cohesion in t/m2, alpha, length and theta.
CASES = [
    (1, 0.2, 35, 50, 10),
    (1, 0.3, 40, 150, 10),
    (1, 0.3, 40, 50, 5),
    (3, 1.0, 35, 50, 10),
    (3, 1.0, 35, 50, 5),
]


def grown(times: int) -> tuple[Timing, int, float]:
    """A hillside of 2 m cells, with ribs and hollows about 50 m apart."""
    noise = gaussian_filter(np.random.default_rng(0).normal(size=(500, 800 * times)), (25, 5))
    dem = Dem(2.5 * noise / noise.std() - 1.3 * np.arange(500)[:, None], 2, 2)

    def work() -> int:
        relief = Relief.of(dem, 5)
        return len(measure_hollows(relief, find_axes(relief, 2, 15, (20, 250)), 12, True))

    return *timed(work), traced_peak(work)


def main() -> None:
    from support.stepwise import stepwise_search

    hollows = [
        Hollow(*np.radians([a, t]).tolist(), ls, d, 9.81 * c, np.pi / 6, 18.8, 6) for d, c, a, ls, t in CASES
    ]
    mine, found = timed(lambda: [first_failure(each) for each in hollows])
    theirs, expected = timed(lambda: [stepwise_search(each, trial_circles(each)) for each in hollows], runs=1)
    same = np.allclose([(each.water, each.length, each.width) for each in found], expected)
    print(
        f"Kusabi: {mine.seconds:.4f} s. Stepwise, in plain Python: {theirs.seconds:.1f} s. Same answers: {same}."
    )
    report("time, in per cent of the stepwise loop's", 100 * mine.seconds / theirs.seconds, 2)
    small, large = in_own_process(grown, 1), in_own_process(grown, 10)
    for name, (timing, count, peak) in (("0.4", small), ("4", large)):
        print(
            f"{name} million cells: {count:,} hollows in {timing.seconds:.2f} s, with arrays of {peak:.3f} GB at most."
        )
    report("time for ten times the DEM", large[0].seconds / small[0].seconds, 12)
    report("memory for ten times the DEM", large[2] / small[2], 12)


if __name__ == "__main__":
    main()
