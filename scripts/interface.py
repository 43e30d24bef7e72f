"""Print every public name, one a line. ``tests/package/interface.txt`` pins them."""

from __future__ import annotations

from collections.abc import Iterator

from kusabi.tools import TOOLS


def interface() -> Iterator[str]:
    """What users' models and scripts can depend on."""
    for name, tool in TOOLS.items():
        yield f"{name} positional {' '.join(each.name for each in tool.parameters[: tool.positional])}"
        for each in tool.parameters:
            need = "required" if each.required else f"default {each.default}"
            yield f"{name} parameter {each.name} {each.kind.name} {need}"
            yield from (f"{name} choice {each.name} {i} {choice}" for i, choice in enumerate(each.choices))
        for output in tool.outputs:
            yield f"{name} output {output.name} {output.form.name} {output.file}".strip()
            if output.fields:
                yield from (f"{name} field {output.name} {f.name} {f.type.__name__}" for f in output.fields)


if __name__ == "__main__":
    print("\n".join(interface()))
