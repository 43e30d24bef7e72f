"""How long steady rain of each intensity takes to fail each hollow."""

from __future__ import annotations

from pathlib import Path

from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter

from ...basics.arrays import Array
from ...basics.hazard_classes import SET_COLOURS
from ...figures.blocks import as_label


def draw(path: Path, names: Array, rates: Array, hours: Array) -> None:
    """Save the (hollows, rates) durations. The first few hollows are named."""
    figure = Figure(figsize=(7.5, 5.5), dpi=140, constrained_layout=True)
    axes = figure.subplots()
    for own in hours[len(SET_COLOURS) :]:
        axes.plot(own, rates, color="0.75", linewidth=0.5)
    for name, own, colour in zip(names, hours, SET_COLOURS):
        axes.plot(own, rates, color=colour, label=f"hollow {as_label(name)}")
    axes.set(xlabel="Duration (h)", ylabel="Intensity (mm/h)", xlim=(0.2, 200), ylim=(rates[0], rates[-1]))
    axes.set(xscale="log", yscale="log")
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    title = f"Rain above a curve fails that hollow, once its soil is wet ({len(names):,} hollows)"
    axes.set_title(title, loc="left", fontsize=10)
    axes.grid(which="both", linewidth=0.3)
    if len(names):
        axes.legend(fontsize=8)
    figure.savefig(path)
