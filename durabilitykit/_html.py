"""Tables for a notebook, in which every text stays text."""

import html
from collections.abc import Callable, Iterable
from typing import Any

import pandas as pd

# JupyterLab looks for mathematics between dollar signs, except inside these classes.
PLAIN = 'class="tex2jax_ignore mathjax_ignore"'


def text(value: Any) -> str:
    return html.escape(str(value))


def note(words: str) -> str:
    return f'<div {PLAIN} style="font-size:90%">{text(words)}</div>'


def notice(words: str) -> str:
    """A line that must not be overlooked."""
    style = "border-left:4px solid #E69F00;background-color:rgba(230,159,0,0.15);padding:4px 8px;margin:4px 0"
    return f'<div {PLAIN} style="{style}">{text(words)}</div>'


def table(
    frame: pd.DataFrame,
    notes: Iterable[str] = (),
    *,
    index: bool = True,
    style: Callable[[Any], str] = lambda value: "text-align:right",
) -> str:
    """Every row of `frame`, with notes beneath. `style` gives a cell's CSS from its value."""

    def head(name: Any, css: str) -> str:
        return f'<th style="{css}">{text(name)}</th>'

    rows = []
    for name, *values in frame.itertuples(name=None):
        cells = "".join(f'<td style="{style(value)}">{text(value)}</td>' for value in values)
        label = head(name, "text-align:left" + (";white-space:nowrap" if len(str(name)) < 20 else ""))
        rows.append(f"<tr>{label if index else ''}{cells}</tr>")
    heads = "".join(head(name, style("")) for name in ([""] if index else []) + list(frame))
    body = f"<table {PLAIN}><thead><tr>{heads}</tr></thead><tbody>{''.join(rows)}</tbody></table>"
    return body + "".join(map(note, notes))
