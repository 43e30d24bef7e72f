"""Write the tool reference from the declarations: ``python scripts/reference.py FILE``."""

from __future__ import annotations

import sys
from pathlib import Path
from typing import Any

from kusabi.basics.forms import Form
from kusabi.running.formats import formats_of
from kusabi.running.parameters import Parameter
from kusabi.running.tool import Output, Tool
from kusabi.tools import TOOLS

INTRODUCTION = """# Tool reference

<!-- Generated from the declarations by `make docs`. Edit those, not this page. -->

The algorithm `kusabi:wedges` with `UNIT_WEIGHT` is `kusabi wedges --unit-weight` on the command line, and
`kusabi.wedges(..., unit_weight=)` in Python. An output takes the format of its extension:
"""


def table(headings: list[str], rows: list[list[str]]) -> list[str]:
    """A Markdown table."""
    cells = [headings, ["---"] * len(headings), *([cell.replace("|", "\\|") for cell in row] for row in rows)]
    return [*(f"| {' | '.join(row)} |" for row in cells), ""]


def parameter_table(parameters: list[Parameter[Any]]) -> list[str]:
    rows = []
    for each in parameters:
        default = f"{each.default:g}" if isinstance(each.default, float) else str(each.default)
        default = "required" if each.required else "" if each.default is None else default
        rows.append([f"`{each.name}`", each.accepts, default, each.help])
    return table(["Parameter", "Takes", "Default", "Meaning"], rows)


def output_lines(output: Output) -> list[str]:
    place = f", `{output.file}`" if output.file else ""
    lines = [f"**`{output.name}`** ({output.form.value}{place}). {output.label}. {output.help}", ""]
    if output.fields and not output.file:  # those in a folder are other tools' results
        rows = [[f"`{field.name}`", field.alias, field.help] for field in output.fields]
        lines += table(["Field", "Shown as", "Meaning"], rows)
    return lines


def tool_lines(tool: Tool, shared: list[Parameter[Any]]) -> list[str]:
    lines = [f"## {tool.name}", "", f"*{tool.label}.* {tool.help} {tool.source}".strip(), ""]
    lines += [f"**Limits.** {tool.limits}", ""] if tool.limits else []
    lines += parameter_table([each for each in tool.parameters if each not in shared])
    if also := [f"`{each.name}`" for each in tool.parameters if each in shared]:
        lines += [f"[Shared options](#shared-options): {', '.join(also)}.", ""]
    return lines + [line for output in tool.outputs for line in output_lines(output)]


def reference() -> str:
    """The whole page."""
    advanced = [each for tool in TOOLS.values() for each in tool.parameters if each.advanced]
    shared = [each for each in dict.fromkeys(advanced) if advanced.count(each) > 1]
    kinds = {"layers": Form.POLYGONS, "rasters": Form.RASTER, "figures": Form.FIGURE, "meshes": Form.MESH}
    lines = [INTRODUCTION, *(f"- {name}: {', '.join(formats_of(form))}" for name, form in kinds.items()), ""]
    lines += table(["Tool", "What it does"], [[f"[{t.name}](#{t.name})", t.summary] for t in TOOLS.values()])
    lines += [line for tool in TOOLS.values() for line in tool_lines(tool, shared)]
    return "\n".join(
        [*lines, "## Shared options", "", "QGIS shows these under Advanced.", "", *parameter_table(shared)]
    )


if __name__ == "__main__":
    Path(sys.argv[1]).write_text(reference(), encoding="utf-8")
