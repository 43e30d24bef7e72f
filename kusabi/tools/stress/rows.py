"""A solved section as the rows of its stretches and its summary."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from ...basics.arrays import Array
from ...basics.feedback import Feedback
from .findings import Findings
from .regions import Region
from .slopes import Model


def stretches_above(model: Model, regions: list[Region]) -> Iterator[tuple[dict[str, float], Array]]:
    """The row and the ground line of each zone. The line is at least an element long, so that it shows."""
    if (placing := model.placing) is None:
        return
    for region in regions:
        (x, y, _), along = region.rings[0].T, placing.section.distance
        start, end = np.sort(placing.distance(np.array([x.min(), x.max()])))
        spare = max(model.size - (end - start), 0) / 2
        start, end = np.clip([start - spare, end + spare], 0, along[-1])
        depth = np.maximum(model.profile.ground(x) - y, 0).round(6)
        line = placing.section.at(np.concatenate([[start], along[(along > start) & (along < end)], [end]]))
        row = {"start": start, "end": end, "top": depth.min(), "bottom": depth.max(), "area": region.area}
        yield row, line


def summary_row(
    feedback: Feedback, model: Model, found: Findings, near: dict[str, list[Region]]
) -> dict[str, Any]:
    """The stresses inside the toe and the areas near the slope, which are also told to the user."""
    toe, placing, beta = found.at_toe(), model.placing, model.beta
    areas = {kind: sum(region.area for region in near[kind]) for kind in ("tension", "overstress")}
    way = "towards the valley" if beta < 90 else "into the hill"
    bedding = f" The bedding dips {min(beta, 180 - beta):.0f} degrees {way}."
    feedback.conclude(
        f"Section {model.name}: {found.toe_distance:.3g} m inside the toe, the shear is {toe['tau']:,.4g} kPa and "
        f"the local factor {toe['fs']:.3g}. In tension: {areas['tension']:,.4g} m2. Overstressed: "
        f"{areas['overstress']:,.4g} m2.{bedding * (beta % 90 > 0)}"
    )
    return {
        **toe,
        **areas,
        **dict(zip(("crest_ux", "crest_uy"), found.crest_moves())),
        "height": model.profile.height,
        "toe_at": placing.toe if placing else np.nan,
        "toe_z": placing.level if placing else np.nan,
        "toe_dist": found.toe_distance,
        "beta": beta,
        "unknowns": found.state.moved.size,
    }
