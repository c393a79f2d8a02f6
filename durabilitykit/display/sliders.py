"""Controls over a figure, with buttons to pin, reset and export it."""

import asyncio
import base64
import contextlib
import copy
import sys
import warnings
import weakref
from collections.abc import Callable, Iterator
from typing import Any

import ipywidgets as widgets
import pandas as pd
from IPython import get_ipython
from IPython.display import display
from matplotlib.figure import Figure

from .. import _html
from ..lab.saving import csv_content
from . import curves
from .controls import Choice, Slider, as_text, refuse_fixed_values
from .figures import file_content, lay_out
from .picture import Picture
from .stills import INVITATION, Stills, widget_form

_PAUSE_SECONDS = 0.5  # after which a control is at rest
_OPEN: weakref.WeakSet["Explorer"] = weakref.WeakSet()

# Controls whose kernel has gone hide themselves, and a still takes their place.
_STYLE = """<style>
.dk-explorer.jupyter-widgets-disconnected > * {display: none}
.dk-explorer .widget-html-content {line-height: 1.5}
</style>"""


def _link(name: str, content: bytes) -> str:
    address = f"data:application/octet-stream;base64,{base64.b64encode(content).decode()}"
    style = "color:var(--jp-content-link-color);text-decoration:underline"
    return f'<a download="{name}" href="{address}" style="{style}">{name}</a>'


def _cell_number() -> int | None:
    return shell.execution_count if (shell := get_ipython()) else None


def _cell_name() -> str | None:
    """The id of the running cell; or its code, where the front end sends no id."""
    request = getattr(get_ipython(), "parent_header", None) or {}
    return request.get("metadata", {}).get("cellId") or request.get("content", {}).get("code")


def _parts(widget: widgets.Widget) -> Iterator[widgets.Widget]:
    """A widget, after all those that it is made of."""
    own = [getattr(widget, name, None) for name in ("layout", "style")]
    for part in filter(None, [*own, *getattr(widget, "children", ())]):
        yield from _parts(part)
    yield widget


class Explorer:
    """What `explore` and `sweep` return. `controls` holds each widget by name: set its `value` to move it."""

    def __init__(self, picture: Picture, declared: dict[str, Slider | Choice]) -> None:
        self.picture = picture
        rows = {name: control._widgets() for name, control in declared.items()}
        self.controls = {name: row[0] for name, row in rows.items()}
        self._start = self.settings
        self._pinned_settings: dict[str, Any] = {}
        self._pinned_caption = ""
        self._failure: Exception | None = None
        self._resetting = False
        self._stills: Stills | None = None
        self._shown_in: int | None = None
        self._cell = _cell_name()
        self._is_at_rest = False
        self._pause: asyncio.TimerHandle | None = None

        label = f"{2 + max(len(control.label) for control in declared.values())}ch"
        for name, control in self.controls.items():
            control.description = declared[name].label
            control.style.description_width = label
            control.layout.width = f"calc({label} + {236 if len(rows[name]) == 1 else 146}px)"
            control.observe(self._moved, names="value")
        self._caption, self._links = widgets.HTML(), widgets.HTML(layout={"margin": "6px"})
        # A stated size holds the picture's place while the browser decodes the next one.
        width, height = picture.size_pixels
        placed = {"object_fit": "contain", "object_position": "left top"}
        self._image = widgets.Image(format="png", width=width, height=height, layout=placed)
        actions = {"Pin": self.pin, "Unpin": self.unpin, "Reset": self.reset, "Export": self._export}
        self._buttons = {name: widgets.Button(description=name, layout={"width": "6em"}) for name in actions}
        for name, button in self._buttons.items():
            button.on_click(lambda _, action=actions[name]: action())
        self._blank, wrapping = widgets.Box(), {"flex_flow": "row wrap"}
        parts = [
            widgets.HTML(_STYLE, layout={"display": "none"}),
            self._blank,  # which the stills show too
            widgets.Box([widgets.Box(row) for row in rows.values()], layout=wrapping),
            widgets.Box([*self._buttons.values(), self._links], layout=wrapping),
        ]
        self._panel = widgets.VBox([*parts, self._caption, self._image]).add_class("dk-explorer")
        for earlier in list(_OPEN):
            if self._cell and earlier._cell == self._cell and earlier._shown_in != _cell_number():
                earlier._close()
        _OPEN.add(self)
        self._redraw()
        if get_ipython():
            self._ipython_display_()
        else:
            encoding = sys.stdout.encoding or "utf-8"  # that of Windows has no β
            print(repr(self).encode(encoding, "backslashreplace").decode(encoding))

    @property
    def settings(self) -> dict[str, Any]:
        """The present value of each control."""
        return {name: control.value for name, control in self.controls.items()}

    def to_frame(self) -> pd.DataFrame:
        """Every point on show, and every pinned one. A line across a panel has only its x, or its y."""
        return curves.to_frame(curves.read(self._drawn().axes), self.picture.pinned)

    def figure(self) -> Figure:
        """A copy of the figure on show, to change or to pass to `save_figure`."""
        figure = copy.deepcopy(self._drawn())
        lay_out(figure)
        return figure

    def pin(self) -> None:
        """Keep the present curves in grey, behind those that follow."""
        self.picture.pinned = curves.read(self._drawn().axes)
        self._pinned_settings, self._pinned_caption = self.settings, self.picture.caption
        self._redraw()

    def unpin(self) -> None:
        """Remove the grey curves."""
        self.picture.pinned, self._pinned_settings = [], {}
        self._redraw()

    def reset(self) -> None:
        """Put every control back where it started. Pinned curves stay."""
        self._resetting = True
        try:
            for name, value in self._start.items():
                self.controls[name].value = value
        finally:
            self._resetting = False
        self._redraw()

    def _close(self) -> None:
        """Free what its cell no longer shows. A reader who has kept it can use it, and show it again."""
        _OPEN.discard(self)
        if self._pause:
            self._pause.cancel()
        for widget in _parts(self._panel):
            widget.close()
        self._stills, self._is_at_rest = None, False
        self._image.value, self._links.value = b"", ""
        self.picture.release()

    def _drawn(self) -> Figure:
        if not self._is_at_rest:
            self._redraw()
        if self._failure:
            raise ValueError(f"nothing is drawn for the present settings: {self._failure}")
        return self.picture.figure

    def _listed(self, settings: dict[str, Any]) -> list[str]:
        return [f"{self.controls[name].description}: {as_text(value)}" for name, value in settings.items()]

    def _captions(self) -> list[str]:
        if not self._pinned_settings:
            return [self.picture.caption]
        now = self.settings
        moved = {name: value for name, value in self._pinned_settings.items() if value != now[name]}
        where = "; ".join(self._listed(moved)) or "the present settings"
        return [self.picture.caption, f"Pinned at {where}. {self._pinned_caption}"]

    def _moved(self, change: Any) -> None:
        if self._resetting:
            return
        self._redraw(at_rest=False)
        if self._stills:  # it is on a page
            try:
                self._pause = asyncio.get_running_loop().call_later(_PAUSE_SECONDS, self._rest)
            except RuntimeError:  # no event loop to wait in
                self._redraw()

    def _rest(self) -> None:
        with contextlib.suppress(Exception):  # it is shown in the caption
            self._redraw()

    def _redraw(self, at_rest: bool = True) -> None:
        """Jupyter hides a callback's errors and warnings, so both are shown here."""
        self._links.value, self._failure, self._is_at_rest = "", None, at_rest
        if self._pause:
            self._pause.cancel()
        render = self.picture.at_rest if at_rest else self.picture.in_motion
        try:
            with warnings.catch_warnings(record=True) as caught:
                png = render(self.settings)
        except Exception as error:
            self._failure, self._is_at_rest = error, True
            self._show(b"", [], [f"Nothing is drawn for these settings. {type(error).__name__}: {error}"])
            raise
        doubts = list(dict.fromkeys(str(warning.message) for warning in caught))
        self._show(png, self._captions(), doubts)

    def _show(self, png: bytes, captions: list[str], notices: list[str]) -> None:
        lines = [f"<div {_html.PLAIN}>{_html.text(caption)}</div>" for caption in captions]
        self._caption.value = "".join(lines + [_html.notice(notice) for notice in notices])
        self._image.value = png
        self._image.layout.visibility = None if png else "hidden"
        self._buttons["Pin"].disabled = self._buttons["Export"].disabled = not png
        self._buttons["Unpin"].disabled = not self._pinned_settings
        settings = [f"  {line}" for line in self._listed(self.settings)]
        self._still_text = "\n".join(filter(None, settings + captions + notices))
        if self._stills and self._is_at_rest:
            self._stills.show(self._still_text, png)

    def _export(self) -> None:
        """Offer downloads, which reach the reader's own computer and overwrite nothing."""
        figure = self.figure()
        states = {"present": [*self.settings.values(), self.picture.caption]}
        if self._pinned_settings:
            states["pinned"] = [*self._pinned_settings.values(), self._pinned_caption]
        labels = [control.description for control in self.controls.values()]
        settings = pd.DataFrame(states, index=pd.Index([*labels, "Result"], name="setting"))
        files = {"settings.csv": csv_content(settings), "curves.csv": csv_content(self.to_frame())}
        files |= {f"figure.{kind}": file_content(figure, kind) for kind in ("png", "pdf")}
        self._links.value = "Download " + " · ".join(_link(*file) for file in files.items())

    def _ipython_display_(self) -> None:
        if self._shown_in == _cell_number():  # the call that made it has shown it; or this is not Jupyter
            return
        self._shown_in = _cell_number()
        for widget in _parts(self._panel):
            widget.open()
        display(widget_form(self._panel, INVITATION), raw=True)
        self._stills = Stills(self._blank, *self.picture.size_pixels)
        if self._is_at_rest:
            self._stills.show(self._still_text, self._image.value)
        else:
            self._redraw()

    def __repr__(self) -> str:
        return self._still_text


def explore(draw: Callable[..., Any], /, *settings: dict[str, Any], **controls: Slider | Choice) -> Explorer:
    """Show controls over a figure, and call `draw(*axes, **values)` at each move.

    draw: draws on the axes with ordinary matplotlib calls, and may return a caption. A move draws on the
        kept axes, and a new figure follows when the control rests. A colour bar, categories, or a scale that
        is not in the settings need a new figure at each move, which is several times slower.
    settings: a dict of `Axes.set` options for each panel. Give `xlim` and `ylim`: they hold still, except
        that a y-axis that a curve has left widens when the control rests. Limits that `draw` sets stay.
    controls: a Slider or a Choice for each keyword argument of `draw`.

    Returns the explorer. Its buttons pin the curves, reset the controls and export what is shown, and it does
    the same from code: `pin()`, `unpin()`, `reset()`, `settings`, `to_frame()` and `figure()`.
    """
    if not settings or not controls:
        raise ValueError("explore needs at least one dict of panel settings and one Slider or Choice")
    refuse_fixed_values(controls)

    def draw_values(*axes: Any, **shown: Any) -> Any:
        return draw(*axes, **{name: controls[name]._handed(setting) for name, setting in shown.items()})

    return Explorer(Picture(draw_values, settings), controls)
