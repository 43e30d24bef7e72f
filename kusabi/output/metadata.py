"""How a result was made, in the form of QGIS's layer metadata."""

from __future__ import annotations

from dataclasses import dataclass
from html import escape

from .. import __version__
from ..catalog.schema import Output
from ..job import Job

# Raised when a stored result needs a migration to be read. See docs/compatibility.md.
FORMAT_VERSION = 1


@dataclass(frozen=True)
class Provenance:
    """A run's tool, its parameters as text, and its summary."""

    tool: str
    parameters: dict[str, str]
    summary: tuple[str, ...]

    @classmethod
    def of(cls, job: Job) -> Provenance:
        """Inputs go by name alone: a full source can hold a database password."""
        parameters = {}
        for each in job.tool.parameters:
            names = [source.name for name, source in job.sources if name == each.name]
            value = job[each.name]
            if names:
                parameters[each.name] = ", ".join(dict.fromkeys(names))
            elif value is not None:
                parameters[each.name] = f"{value} {each.unit}".strip()
        return cls(job.tool.name, parameters, tuple(job.summary))

    def xml(self, output: Output) -> str:
        """The content of a .qmd file."""
        abstract = [
            output.help,
            f"Made by Kusabi {__version__}, tool {self.tool}, format {FORMAT_VERSION}.",
            "",
            *(f"{name} = {value}" for name, value in self.parameters.items()),
            "",
            *self.summary,
        ]
        text = "".join(c for c in "\n".join(abstract) if c.isprintable() or c == "\n")
        return (
            "<!DOCTYPE qgis PUBLIC 'http://mrcc.com/qgis.dtd' 'SYSTEM'>\n"
            f'<qgis version="3.22.0"><identifier>kusabi:{self.tool}</identifier><type>dataset</type>'
            f"<title>{escape(output.label)}</title><abstract>{escape(text)}</abstract></qgis>\n"
        )
