"""How a result was made, in the form of QGIS's layer metadata, and back from it."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from html import escape
from typing import Any

from ..basics.version import __version__
from .tool import Output, Tool

# Raised when a stored result needs a migration to be read. See docs/compatibility.md.
FORMAT_VERSION = 1

_MOST_LINES = 300


@dataclass(frozen=True)
class Provenance:
    """A run's tool, its parameters as text, and what it told."""

    tool: str
    parameters: dict[str, str]
    summary: tuple[str, ...]
    notes: tuple[str, ...] = ()  # how the input was understood
    warnings: tuple[str, ...] = ()
    version: str = __version__

    def abstract(self, output: Output) -> str:
        """As the text that QGIS shows."""
        remarks = [f"Note: {line}" for line in self.notes] + [f"Warning: {line}" for line in self.warnings]
        paragraphs = [
            [output.help, f"Made by Kusabi {self.version}, tool {self.tool}, format {FORMAT_VERSION}."],
            [f"{name} = {value}" for name, value in self.parameters.items()],
            [*self.summary, *remarks],
        ]
        return "\n\n".join(
            "\n".join("".join(c if c.isprintable() else " " for c in line) for line in lines)
            for lines in paragraphs
        )

    def xml(self, output: Output) -> str:
        """The content of a .qmd file. QGIS shows an abstract as HTML, so this one is escaped for that too."""
        abstract = escape(escape(self.abstract(output), quote=False))
        return (
            "<!DOCTYPE qgis PUBLIC 'http://mrcc.com/qgis.dtd' 'SYSTEM'>\n"
            f'<qgis version="3.22.0">{heading(self.tool, output)}<abstract>{abstract}</abstract></qgis>\n'
        )

    @classmethod
    def parse(cls, abstract: str) -> Provenance | None:
        """The inverse of ``abstract``, or None for any other text."""
        abstract = abstract.replace("&lt;", "<").replace("&gt;", ">").replace("&amp;", "&")
        found = re.search(
            r"Made by Kusabi (\S+), tool (\w+), format \d+\.\n\n(.*?)(?:\n\n(.*))?\Z", abstract, re.S
        )
        if found is None:
            return None
        parameters = dict(line.partition(" = ")[::2] for line in found[3].splitlines())
        told = (found[4] or "").splitlines()
        notes = tuple(line.removeprefix("Note: ") for line in told if line.startswith("Note: "))
        warnings = tuple(line.removeprefix("Warning: ") for line in told if line.startswith("Warning: "))
        summary = tuple(line for line in told if line and not line.startswith(("Note: ", "Warning: ")))
        return cls(found[2], parameters, summary, notes, warnings, found[1])


@dataclass(frozen=True)
class Log:
    """What a run was given, and has read and told so far."""

    tool: Tool
    values: dict[str, Any]
    inputs: list[tuple[str, str]] = field(default_factory=list)  # each parameter, and its input's name
    summary: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def provenance(self) -> Provenance:
        """Inputs go by name alone: a full source can hold a database password."""
        parameters = {}
        for each in self.tool.parameters:
            if names := [name for parameter, name in self.inputs if parameter == each.name]:
                parameters[each.name] = ", ".join(dict.fromkeys(names))
            elif self.values[each.name] is not None and not each.kind.is_data:
                parameters[each.name] = f"{self.values[each.name]} {each.unit}".strip()
        told = tuple(self.summary), _shortened(self.notes), _shortened(self.warnings)
        return Provenance(self.tool.name, parameters, *told)


def heading(tool: str, output: Output) -> str:
    """The part of a result's metadata that says what kind it is."""
    return f"<identifier>kusabi:{tool}</identifier><type>dataset</type><title>{escape(output.label)}</title>"


def _shortened(lines: list[str]) -> tuple[str, ...]:
    more = len(lines) - _MOST_LINES
    return (*lines[:_MOST_LINES], *[f"{more:,} more are in the run's log."] * (more > 0))
