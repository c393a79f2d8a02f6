"""Write docs/reference.md: every public name, with the first line of its docstring."""

import inspect
from pathlib import Path

import durabilitykit as dk

PAGE = Path(__file__).resolve().parent.parent / "docs" / "reference.md"
CONSTANTS = {"COLOURS": "The colours of the notebooks' curves, in order."}  # these have no docstring


def first_line(thing: object) -> str:
    if not thing.__doc__:
        raise ValueError(f"{thing} has no docstring")
    return inspect.cleandoc(thing.__doc__).splitlines()[0].replace("|", r"\|")


def reference() -> str:
    members = [getattr(dk, name) for name in [*dk.__all__, "display"]]
    lines = ["# Reference", "", "Every public name. `help(name)` has its arguments and units."]
    lines.append("`scripts/write_reference.py` writes this page from the docstrings.")
    for module in [dk, *filter(inspect.ismodule, members)]:
        title = "durabilitykit" if module is dk else module.__name__.split(".")[-1]
        lines += ["", f"## `{title}`", "", first_line(module), "", "| Name | What it is |", "|---|---|"]
        for name in sorted(module.__all__, key=str.lower):
            member = getattr(module, name)
            if not inspect.ismodule(member):
                lines.append(f"| `{name}` | {first_line(member) if callable(member) else CONSTANTS[name]} |")
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    PAGE.write_text(reference(), encoding="utf-8")
