"""A notebook's Markdown as HTML that needs nothing but the site's own folder."""

import base64
import mimetypes
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any
from urllib.parse import quote, unquote, urlsplit

import mistune
from bs4 import BeautifulSoup
from nbconvert.filters.markdown_mistune import IPythonRenderer, MarkdownWithMath

ASSETS = "durabilitykit-files"
_HEADINGS = ["h1", "h2", "h3", "h4", "h5", "h6"]
_IN_HEADINGS = ("<sub>", "</sub>", "<sup>", "</sup>")


class _Renderer(IPythonRenderer):
    """Leaves headings and images to `Links`, and marks mathematics by class instead of by dollar signs."""

    heading = mistune.HTMLRenderer.heading  # type: ignore[assignment]

    def render_token(self, token: dict[str, Any], state: Any) -> str:
        if token["type"] == "heading":  # "Salt & <steel>" is text there
            for child in token["children"]:
                if child["type"] == "inline_html" and child["raw"] not in _IN_HEADINGS:
                    child["type"] = "text"
        return super().render_token(token, state)

    def image(self, text: str, url: str, title: str | None = None) -> str:
        return f'<img src="{mistune.escape(url)}" alt="{mistune.util.striptags(text)}">'

    def inline_math(self, body: str) -> str:
        return f'<span class="math">\\({mistune.escape(body)}\\)</span>'

    def block_math(self, body: str) -> str:
        return f'<span class="math block">\\[{mistune.escape(body)}\\]</span>'

    def latex_environment(self, name: str, body: str) -> str:
        return self.block_math(f"\\begin{{{name}}}{body}\\end{{{name}}}")


def _restore_prices(soup: BeautifulSoup) -> None:
    """In "$5 or $6", a digit follows the closing sign, and none ever follows a formula."""
    for span in soup.select("span.math:not(.block)"):
        if isinstance(span.next_sibling, str) and span.next_sibling[:1].isdigit():
            span.replace_with(f"${span.get_text()[2:-2]}$")


def render(source: str) -> BeautifulSoup:
    soup = BeautifulSoup(MarkdownWithMath(renderer=_Renderer(escape=False)).render(source), "html.parser")
    _restore_prices(soup)
    for table in soup.find_all("table"):  # so that a wide one scrolls by itself
        table.wrap(soup.new_tag("div", attrs={"class": "table"}))
    for heading in soup.find_all(_HEADINGS):
        heading["id"] = "-".join(heading.get_text().split())  # as in JupyterLab
    return soup


def data_address(kind: str, content: str | bytes) -> str:
    """`content` is bytes, or else as a notebook stores it: base64, but for SVG."""
    if isinstance(content, str) and content.lstrip().startswith("<"):
        content = content.encode()
    encoded = base64.b64encode(content).decode() if isinstance(content, bytes) else "".join(content.split())
    return f"data:{kind};base64,{encoded}"


@dataclass
class Links:
    """Points a page's images and links at what the site will hold. `pages`: by notebook's name."""

    folder: Path
    pages: dict[str, str]
    files: dict[str, Path] = field(default_factory=dict)  # to be copied, by their place in the site
    problems: list[str] = field(default_factory=list)

    def mend(self, soup: BeautifulSoup, attachments: dict[str, Any]) -> BeautifulSoup:
        for image in soup.select("img[src]"):
            self._embed(image, attachments)
        for link in soup.select("a[href]"):
            self._relink(link)
        return soup

    def _embed(self, image: Any, attachments: dict[str, Any]) -> None:
        address = urlsplit(image["src"])
        name = unquote(address.path)
        if address.scheme == "attachment" and attachments.get(name):
            image["src"] = data_address(*next(iter(attachments[name].items())))
        elif address.scheme == "data":
            return
        elif address.netloc:  # nothing is fetched; the reader may follow it
            image.name = "a"
            image.string = image.get("alt") or image["src"]
            image.attrs = {"href": image["src"]}
        elif not address.scheme and (self.folder / name).is_file():
            kind = mimetypes.guess_type(name)[0] or "image/png"
            image["src"] = data_address(kind, (self.folder / name).read_bytes())
        else:
            self.problems.append(f"the image {name} is missing")
            image.replace_with(f"[missing image: {name}]")

    def _relink(self, link: Any) -> None:
        address = urlsplit(link["href"])
        if address.scheme or address.netloc or not address.path:
            return
        name = unquote(address.path).removeprefix("./")
        fragment = f"#{address.fragment}" if address.fragment else ""
        root = self.folder.resolve()
        target = (root / name).resolve()
        if name in self.pages:
            link["href"] = quote(self.pages[name]) + fragment
        elif name in ("index.html", *self.pages.values()):
            return
        elif target.is_file() and target.is_relative_to(root):
            place = f"{ASSETS}/linked/{target.relative_to(root).as_posix()}"
            self.files[place] = target
            link["href"] = quote(place) + fragment
        else:  # what lies outside the folder may not be meant for publishing
            self.problems.append(f"the linked file {name} is not in {self.folder}")
            link.unwrap()
