"""An executed notebook as the parts of a web page."""

import html
import re
from dataclasses import dataclass, field
from typing import Any

from bs4 import BeautifulSoup
from nbconvert.filters import Highlight2HTML, ansi2html

from . import markup
from .running import in_short

_IMAGES = ("image/svg+xml", "image/png", "image/jpeg", "image/gif")


@dataclass
class Page:
    """file: its name in the site, or None if the notebook could not be read. contents: (id, heading)."""

    file: str | None
    title: str
    failure: str | None = None
    question: str = ""
    picture: str | None = None
    in_short: dict[str, str] = field(default_factory=dict)
    contents: list[tuple[str, str]] = field(default_factory=list)
    cells: list[dict[str, Any]] = field(default_factory=list)
    has_math: bool = False
    notebook: str = ""  # its file's place in the site
    notebook_base64: str = ""  # for a page opened from disk, which may neither fetch nor download that file


def _output(output: Any, links: markup.Links) -> str:
    if output.output_type in ("stream", "error"):
        text = output.text if output.output_type == "stream" else "\n".join(output.traceback)
        look = "plain" if output.get("name") == "stdout" else "problem"
        return f'<pre class="{look}">{ansi2html(text)}</pre>'
    data = output.data
    if "text/html" in data:
        return str(links.mend(BeautifulSoup(data["text/html"], "html.parser"), {}))
    if text := data.get("text/markdown"):
        return str(links.mend(markup.render(text), {}))
    if kind := next((kind for kind in _IMAGES if kind in data), None):
        width = output.metadata.get(kind, {}).get("width")
        size = f' width="{html.escape(str(width))}"' if width else ""
        return f'<img src="{markup.data_address(kind, data[kind])}" alt="A figure"{size}>'
    if text := data.get("text/latex"):
        return str(markup.render(text))
    return f'<pre class="plain">{ansi2html(data.get("text/plain", ""))}</pre>'


def _cell(cell: Any, links: markup.Links) -> dict[str, Any]:
    if cell.cell_type == "markdown":
        return {"text": str(links.mend(markup.render(cell.source), cell.get("attachments", {})))}
    if cell.cell_type == "raw":
        is_html = cell.metadata.get("raw_mimetype", "").lower() in ("", "text/html")
        return {"text": cell.source if is_html else ""}
    return {
        "code": Highlight2HTML()(cell.source, "ipython3") if cell.source.strip() else "",
        "folded": cell.metadata.get("jupyter", {}).get("source_hidden", False),
        "outputs": [_output(output, links) for output in cell.outputs],
    }


def _fold_sections(cells: list[dict[str, Any]], sources: list[Any]) -> None:
    """Mark where each section that is collapsed in JupyterLab opens, and how many close before a cell."""
    open_levels: list[int] = []
    for cell, source in zip(cells, sources, strict=True):
        levels = [int(level) for level in re.findall(r"<h([1-6])\b", cell.get("text", ""))]
        if not levels:
            continue
        outer = [level for level in open_levels if level < min(levels)]
        cell["closes"], open_levels = len(open_levels) - len(outer), outer
        if source.metadata.get("jp-MarkdownHeadingCollapsed"):
            cell["opens"] = True
            open_levels.append(min(levels))
    cells.append({"closes": len(open_levels)})


def _numbered(title: str, stem: str) -> str:
    """A title that has no number takes that of its file, such as 04_marine_chlorides."""
    number = re.match(r"\d\d?(?=[-_ ])", stem)
    return f"{int(number[0])}. {title}" if number and not title[:1].isdigit() else title


def page(notebook: Any, file: str, stem: str, links: markup.Links) -> Page:
    cells = [_cell(cell, links) for cell in notebook.cells]
    _fold_sections(cells, notebook.cells)
    prose = BeautifulSoup("".join(cell.get("text", "") for cell in cells), "html.parser")
    shown = "".join(cell.get("text", "") + "".join(cell.get("outputs", [])) for cell in cells)
    whole = BeautifulSoup(shown, "html.parser")
    title, opening, picture = prose.find("h1"), prose.find("p"), whole.select_one("img[src^='data:']")
    return Page(
        file=file,
        title=_numbered(title.get_text(), stem) if title else stem,
        question=opening.get_text() if opening and not opening.select(".math") else "",
        picture=str(picture["src"]) if picture else None,
        in_short=in_short(notebook),
        contents=[(str(heading.get("id", "")), heading.get_text()) for heading in prose.find_all("h2")],
        cells=cells,
        has_math=bool(whole.select_one(".math")),
    )
