"""A button for uploading a file, which remembers the file when its cell is run again."""

from os import PathLike
from pathlib import Path
from typing import Any

import ipywidgets as widgets
from IPython.display import display

from .. import _html
from ..sheets.files.sources import uploaded
from .stills import widget_form

# Jupyter drops a message of over 10 MiB, and tells neither the kernel nor the reader.
_LIMIT = "At most 10 MB. A larger file never arrives, and blocks the button until you run this cell again."
# The button's own count includes such a file, so it is covered by a plain label.
_STYLE = """<style>
.dk-upload {font-size: 0 !important}
.dk-upload::after {content: "Upload…"; font-size: var(--jp-ui-font-size1)}
</style>"""
_RECEIVED: dict[str, dict[str, Any]] = {}  # by label


class _Row(widgets.Box):
    """`value` is what the readers of `lab` take: the upload if there is one, and otherwise the path."""

    def __init__(self, label: str, otherwise: str | PathLike[str]) -> None:
        self._label, self._otherwise = label, otherwise
        self._button = widgets.FileUpload(layout={"width": "90px", "flex": "none"}).add_class("dk-upload")
        self._button.observe(self._receive, names="value")
        self._forget = widgets.Button(description="Forget it", layout={"width": "90px", "flex": "none"})
        self._forget.on_click(self._drop)
        self._status = widgets.HTML()
        style = widgets.HTML(_STYLE, layout={"display": "none"})
        super().__init__([style, self._button, self._forget, self._status], layout={"align_items": "center"})
        self._tell()

    @property
    def value(self) -> Any:
        return _RECEIVED.get(self._label, self._otherwise)

    def _receive(self, _: Any) -> None:
        for file in uploaded(self._button.value):
            _RECEIVED[self._label] = {"name": file["name"], "content": bytes(file["content"])}
        self._tell("Run the cells below again to use it.")

    def _drop(self, _: Any) -> None:
        _RECEIVED.pop(self._label, None)
        self._button.set_trait("value", type(self._button.value)())  # so that the same file can come again
        self._tell("Run the cells below again to use it.")

    def _state(self) -> str:
        if upload := _RECEIVED.get(self._label):
            return f"{self._label}: your upload, {upload['name']} ({len(upload['content']):,} bytes)."
        return f"{self._label}: nothing is uploaded, so the file is {Path(self._otherwise).name}."

    def _tell(self, advice: str = "") -> None:
        self._forget.disabled = self._label not in _RECEIVED
        lines = f"<b {_html.PLAIN}>{_html.text(self._state())}</b> {advice}{_html.note(_LIMIT)}"
        self._status.value = f'<div style="line-height:1.4;margin-left:8px">{lines}</div>'

    def _ipython_display_(self, **options: Any) -> None:
        # ipywidgets would cut the text short
        display(widget_form(self, repr(self)), raw=True)

    def __repr__(self) -> str:
        return f"{self._state()} Run the notebook for an upload button (at most 10 MB)."


def upload(label: str, *, otherwise: str | PathLike[str]) -> Any:
    """Show an upload button, and return something that the readers of `lab` take in place of a path.

    label: its name. An upload is kept under it until it is forgotten or the kernel stops, so running the cell
        again does not lose it.
    otherwise: the path of the file to use while nothing is uploaded.

    Returns the button, which stands for the uploaded file or for `otherwise`.
    """
    row = _Row(label, otherwise)
    display(row)
    return row
