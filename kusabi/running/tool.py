"""A tool and its outputs, as they are declared."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from ..basics.forms import Field, Form
from .parameters import Inputs, Parameter


@dataclass(frozen=True)
class Output:
    """A result of a tool."""

    name: str
    form: Form
    label: str
    help: str
    fields: tuple[Field, ...] = ()
    style: Callable[[], str] = str  # its symbols, as QML
    optional: bool = False  # made only on request
    or_raster: bool = False  # a layer that is a raster if its input is one
    or_table: bool = False  # a layer that is a plain table if its input is one
    file: str = ""  # its name in the folder, for a tool that writes one
    shown: bool = True  # whether QGIS loads it from that folder, in the order of the outputs from the top
    ticked: bool = True  # and whether it then starts visible


def optional_figure(name: str, label: str, help: str) -> Output:
    """A picture that is drawn only on request."""
    return Output(name, Form.FIGURE, label, help, optional=True)


@dataclass(frozen=True)
class Tool:
    """A Processing algorithm, a command and a Python function. The first output is OUTPUT.

    Its work is the function of its name in ``run.py``, beside the declaration of its inputs.
    """

    name: str
    label: str
    group: str
    help: str
    inputs: type[Inputs]
    outputs: tuple[Output, ...]
    source: str = ""
    positional: int = 2  # how many of the first parameters Python takes by position, before output
    limits: str = ""  # what the method does not show, for the dialog and the report
    keywords: str = ""  # for the toolbox's search
    example: str = ""  # a doctest, in which dem and joints are the paths of the example site

    @cached_property
    def parameters(self) -> tuple[Parameter[Any], ...]:
        """In order."""
        return tuple(self.inputs().declared())

    @property
    def summary(self) -> str:
        """The first sentence of the help."""
        return self.help.split(". ")[0].rstrip(".") + "."

    @property
    def is_tiled(self) -> bool:
        """Whether it works a large raster tile by tile, and so can use a cluster."""
        return any(each.name == "TILE_SIZE" for each in self.parameters)

    @property
    def destinations(self) -> tuple[Output, ...]:
        """The outputs whose place the user chooses."""
        return tuple(output for output in self.outputs if not output.file)
