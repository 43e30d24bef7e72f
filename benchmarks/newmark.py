"""10,000 values of ky under one record, beside pySLAMMER called for each. A sample of its calls is timed."""

from __future__ import annotations

import numpy as np
import pyslammer
from measuring import report, timed

from kusabi.mechanics.ground_motion import Record
from kusabi.tools.shaking.newmark import displacement


def main() -> None:
    motion = pyslammer.sample_ground_motions()["Kobe_1995_TAK-090"]
    ky = np.random.default_rng(0).uniform(0.01, 0.6, 10_000)
    mine, ours = timed(lambda: displacement(Record("Kobe", motion.dt, np.asarray(motion.accel)), ky))
    theirs, sample = timed(
        lambda: np.array([pyslammer.RigidAnalysis(k, motion).max_sliding_disp for k in ky[:200]])
    )
    whole, large = theirs.seconds * len(ky) / len(sample), sample > 0.005
    print(
        f"Kusabi: {mine.seconds:.3f} s. pySLAMMER: {whole:.1f} s, "
        f"from {len(sample)} calls; {whole / mine.seconds:.0f} times."
    )
    apart = np.abs(ours[:200][large] / sample[large] - 1) > 0.01
    print(
        f"{apart.sum()} of {large.sum()} differ by over 1 %; the largest of those slides "
        f"{100 * sample[large][apart].max(initial=0):.1f} cm."
    )
    report("time, in per cent of pySLAMMER's", 100 * mine.seconds / whole, 1)
    report(
        "greatest difference above 0.5 cm, in per cent",
        100 * np.abs(ours[:200][large] / sample[large] - 1).max(),
        1,
    )


if __name__ == "__main__":
    main()
