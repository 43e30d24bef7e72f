"""Each tool as a Python function, with the signature and the help of its declaration."""

from __future__ import annotations

import inspect
import logging
import math
from collections.abc import Callable
from functools import cache
from textwrap import fill
from typing import Any

from ..basics.feedback import SILENT, Feedback
from ..catalog import TOOLS
from ..running.course import IN_MEMORY, Outcome, run_tool
from ..running.products import Document, Layer, Raster
from ..running.shared_parameters import SCHEDULER_HELP
from ..running.tool import Form, Output, Tool
from .cluster import cluster_at
from .frames import frame_of
from .host import StandaloneHost

_LOG = logging.getLogger("kusabi")
_READ_AT_ONCE = 50_000_000  # values
_CALLBACKS = {
    "progress": "Called with the share of the run that is done, from 0 to 1.",
    "cancel": "Called now and then. If it returns true, the run stops with kusabi.Cancelled.",
}


@cache
def function_of(name: str) -> Callable[..., Any]:
    """The function of a tool."""
    tool = TOOLS[name]
    signature = _signature(tool)

    def function(*args: Any, **kwargs: Any) -> Any:
        given = signature.bind(*args, **kwargs).arguments
        progress, cancel = given.pop("progress", None), given.pop("cancel", None)
        feedback = Feedback(
            _LOG.info, _LOG.warning, progress or SILENT.on_progress, cancel or SILENT.is_cancelled
        )
        values = {key.upper(): value for key, value in given.items()}
        with cluster_at(values.pop("SCHEDULER", None), feedback) as cluster:
            outcome = run_tool(
                tool,
                {**values, "OUTPUT": values.get("OUTPUT") or IN_MEMORY},
                StandaloneHost(),
                feedback,
                cluster,
            )
        for line in outcome.provenance.summary:
            _LOG.info(line)
        if tool.outputs[0].form is not Form.FOLDER:
            return _returned(tool.outputs[0], outcome)
        made = (each for each in tool.outputs if isinstance(outcome.products.get(each.name), (Layer, Raster)))
        return {each.name.lower(): _returned(each, outcome) for each in made}

    function.__name__ = function.__qualname__ = name
    function.__module__, function.__doc__ = "kusabi", _docstring(tool)
    function.__signature__ = signature  # type: ignore[attr-defined]
    return function


def _returned(output: Output, outcome: Outcome) -> Any:
    product = outcome.products[output.name]
    if isinstance(product, Document):
        return outcome.saved[output.name].path if output.name in outcome.saved else product.text()
    if isinstance(product, Raster) and product.file:
        # A raster of modest size is read now, so that it outlives its file.
        layout = product.layout
        is_modest = math.prod(layout.grid.shape) * layout.count <= _READ_AT_ONCE
        return Raster.of(layout, product.values) if is_modest else product
    if not isinstance(product, Layer):
        return product
    frame = frame_of(product)
    frame.attrs.update(
        parameters=outcome.provenance.parameters,
        summary=list(outcome.provenance.summary),
        abstract=outcome.provenance.abstract(output),
    )
    return frame


def _signature(tool: Tool) -> inspect.Signature:
    """The tool's first inputs and then its output may be given by position; the rest only by name."""
    argument = inspect.Parameter
    leading = tool.parameters[: tool.positional]
    arguments = [
        argument(
            each.name.lower(),
            argument.POSITIONAL_OR_KEYWORD,
            default=argument.empty if each.required else None,
        )
        for each in leading
    ]
    arguments.append(argument("output", argument.POSITIONAL_OR_KEYWORD, default=None))
    named = [(each.name.lower(), each.default) for each in tool.parameters[len(leading) :]]
    named += [
        (name.lower(), None)
        for name in (
            *(each.name for each in tool.destinations[1:]),
            *_CALLBACKS,
            *["scheduler"] * tool.is_tiled,
        )
    ]
    return inspect.Signature(
        arguments + [argument(name, argument.KEYWORD_ONLY, default=value) for name, value in named]
    )


def _docstring(tool: Tool) -> str:
    entries = [(f"{each.name.lower()} : {each.accepts}", each.help) for each in tool.parameters]
    entries += [
        (f"{each.name.lower()} : path, optional", f"{each.label}. {each.help}") for each in tool.destinations
    ]
    entries += [(f"{name} : function, optional", text) for name, text in _CALLBACKS.items()]
    entries += [("scheduler : text or a Dask client, optional", SCHEDULER_HELP)] * tool.is_tiled
    lines = [
        f"{head}\n{fill(text, 88, initial_indent='    ', subsequent_indent='    ')}" for head, text in entries
    ]
    returns = {
        Form.FOLDER: "A dict of the results, by their names in lower case.",
        Form.RASTER: "A raster with values, nodata and grid (transform, shape, crs).",
        Form.TABLE: "A DataFrame.",
        Form.REPORT: "The path of the file, or with no output the HTML itself.",
    }.get(tool.outputs[0].form, "A GeoDataFrame, whose attrs hold the parameters and the summary.")
    return "\n".join(
        [fill(tool.help, 88), "", "Parameters", "-" * 10, *lines, "", "Returns", "-" * 7, returns]
    )
