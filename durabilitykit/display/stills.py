"""What stands for an explorer where its widgets cannot be shown: its settings as text, and its picture.

A front end shows one form of each output. Each still has a blank widget as its first form, so it appears
only where widgets do not, and the picture shows once.

JupyterLab takes the widget's form even when the kernel has gone, and shows an error. For that case there is
a hidden spare, which CSS that matches only in JupyterLab brings out.
"""

import base64
from typing import Any

import ipywidgets as widgets
from IPython.display import DisplayHandle

from .. import _html

INVITATION = "Run the notebook to move these controls:"
_OUTPUT = ".jp-OutputArea-child"
_LIVE = ".dk-explorer:not(.jupyter-widgets-disconnected)"
# Bring out the spare unless the explorer is live; hide the two blanks below it, and any error above it.
_SPARE_STYLE = f"""<style>
{_OUTPUT}:not(:has({_LIVE})) + * .dk-spare {{display: block !important}}
{_OUTPUT}:has(.dk-spare) + *, {_OUTPUT}:has(.dk-spare) + * + * {{display: none}}
{_OUTPUT}:has(+ * .dk-spare):not(:has(.dk-explorer)) {{display: none}}
</style>"""


def widget_form(widget: widgets.Widget, text: str) -> dict[str, Any]:
    """An output that shows a widget, in ipywidgets 7 as in 8; or else the text."""
    view = {"version_major": 2, "version_minor": 0, "model_id": widget.model_id}
    return {"application/vnd.jupyter.widget-view+json": view, "text/plain": text}


class Stills:
    """Three outputs, right below the explorer's own: the spare, the text and the picture."""

    def __init__(self, blank: widgets.Widget, width: int, height: int) -> None:
        self._size = {"width": width, "height": height}
        self._handles = [DisplayHandle() for _ in range(3)]
        self._blank = blank
        self._is_shown = False

    def show(self, text: str, png: bytes) -> None:
        """Show them, or replace what they show."""
        picture = widget_form(self._blank, "A figure for the settings above")
        spare = f"{_SPARE_STYLE}<pre>{INVITATION}\n{_html.text(text)}</pre>"
        if png:
            picture["image/png"] = encoded = base64.b64encode(png).decode()
            spare += f'<img src="data:image/png;base64,{encoded}" width="{self._size["width"]}">'
        outputs = [
            {"text/html": f'<div class="dk-spare" hidden>{spare}</div>'},
            widget_form(self._blank, text),
            picture,
        ]
        for handle, content in zip(self._handles, outputs, strict=True):
            send = handle.update if self._is_shown else handle.display
            send(content, raw=True, metadata={"image/png": self._size})
        self._is_shown = True
