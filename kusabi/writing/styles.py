"""How each kind of result looks in QGIS."""

from __future__ import annotations

from collections.abc import Callable

from ..running.products import Layer, Product, Raster
from ..running.tool import Output
from ..tools.joints import style as measured
from ..tools.shaking import style as graded
from ..tools.soil import style as soil
from ..tools.stress import style as sections
from . import hazard_styles as blocks
from .qml import document, tag


def style_of(output: Output, product: Product | None) -> str:
    """The QML of an output: its symbols and its fields' aliases."""
    is_table = isinstance(product, Layer) and product.shapes is None
    aliases = (
        tag("alias", field=field.name, name=field.alias, index=i) for i, field in enumerate(output.fields)
    )
    if isinstance(product, Raster) and product.names:
        return document(graded.slip_raster() if product.names[0] == "disp_cm" else graded.shares(product))
    if isinstance(product, Layer) and output.or_raster and product.shapes is not None:
        return document(graded.slips(product.geometry_type), tag("aliases", *aliases))
    return document(STYLES[output.style]() if output.style and not is_table else "", tag("aliases", *aliases))


STYLES: dict[str, Callable[[], str]] = {
    "blocks": blocks.blocks,
    "wedges": blocks.wedges,
    "zones": blocks.zones,
    "hazard": graded.hazard,
    "slope": measured.slope,
    "joints": measured.joints,
    "sets": measured.sets,
    "hollows": soil.hollows,
    "failures": soil.failures,
    "columns": sections.columns,
    "sections": sections.sections,
    "reach": lambda: graded.hazard("reached by rock that ", "out of reach"),
    "traces": measured.traces,
    "fits": measured.fits,
    "solids": blocks.solids,
    "nodes": sections.nodes,
    "stress_zones": sections.stress_zones,
    "stretches": sections.stretches,
    "mesh": sections.mesh,
}
