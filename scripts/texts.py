"""The English texts of the interface. ``python scripts/texts.py ja`` prints those that a translation lacks."""

from __future__ import annotations

import ast
import json
import re
import sys
from collections.abc import Iterator
from html import unescape
from pathlib import Path

from kusabi.running.shared_fields import CASE_LABELS
from kusabi.tools import TOOLS

ROOT = Path(__file__).resolve().parents[1]


def _all() -> Iterator[str]:
    for tool in TOOLS.values():
        yield from (tool.label, tool.group, tool.help, tool.source, tool.limits)
        for parameter in tool.parameters:
            yield from (parameter.label, parameter.help)
        for output in tool.outputs:
            yield from (output.label, output.help, *(field.label for field in output.fields))
    yield from (*CASE_LABELS.values(), "Limits", "degrees", "cells")
    for style in (each.style() for tool in TOOLS.values() for each in tool.outputs):
        yield from map(unescape, re.findall(r' label="(?:\d: )?([^"]*[a-z][^"]*)"', style))
    for path in sorted(ROOT.glob("processing_provider/models/*.model3")):
        for option in re.findall(
            r'<Option [^>]*name="(?:ALG_DESC|SHORT_DESCRIPTION|model_name)"[^>]*>',
            path.read_text(encoding="utf-8"),
        ):
            yield unescape(re.findall(r'value="([^"]*)"', option)[0])
    for path in sorted([*ROOT.glob("plugin/*.py"), *ROOT.glob("processing_provider/*.py")]):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if (
                isinstance(node, ast.Call)
                and ast.unparse(node.func) == "tr"
                and isinstance(node.args[0], ast.Constant)
            ):
                yield str(node.args[0].value)


def texts() -> list[str]:
    """Each once, tool by tool."""
    return [text for text in dict.fromkeys(_all()) if text]


if __name__ == "__main__":
    known = json.loads(
        (ROOT / "processing_provider" / "i18n" / f"{sys.argv[1]}.json").read_text(encoding="utf-8")
    )
    print(json.dumps({text: "" for text in texts() if text not in known}, ensure_ascii=False, indent=0))
