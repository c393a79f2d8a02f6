"""Run a folder of notebooks, and write them as a site that needs no network."""

import base64
import importlib.util
import time
from pathlib import Path

import jinja2
import nbformat
from nbclient.exceptions import CellExecutionError
from pygments.formatters import HtmlFormatter

from . import pages, written
from .markup import ASSETS, Links
from .pages import Page
from .running import execute

_TEMPLATES = jinja2.Environment(
    loader=jinja2.PackageLoader("durabilitykit.cli"), autoescape=True, trim_blocks=True
)


def _mathjax() -> dict[str, Path]:
    """MathJax's files by their place in the site. Importing their package would start up a server's code."""
    spec = importlib.util.find_spec("jupyter_server_mathjax")
    if spec is None or spec.origin is None:
        raise ValueError("the equations need the package jupyter-server-mathjax; install it")
    root = Path(spec.origin).with_name("static")
    wanted = (
        "MathJax.js",
        "LICENSE",
        "config/*",
        "extensions/**/*",
        "jax/**/*",
        "fonts/HTML-CSS/STIX-Web/woff/*",
    )
    files = [file for pattern in wanted for file in root.glob(pattern) if file.is_file()]
    return {f"{ASSETS}/mathjax/{file.relative_to(root).as_posix()}": file for file in files}


def _reason(error: Exception) -> str:
    if isinstance(error, CellExecutionError):
        return f"{error.ename}: {error.evalue}"
    return f"{type(error).__name__}: {error}"


def _run(path: Path, links: Links) -> Page:
    """Whatever goes wrong with one notebook must not stop the others."""
    failure = None
    try:
        notebook = nbformat.read(path, as_version=4)
        try:
            execute(notebook, path.parent)
        except Exception as error:  # its page shows how far it got
            failure = _reason(error)
        page = pages.page(notebook, links.pages[path.name], path.stem, links)
    except Exception as error:
        return Page(None, path.name, failure or _reason(error))
    page.failure, page.notebook = failure, f"{ASSETS}/notebooks/{path.name}"
    page.notebook_base64 = base64.b64encode(path.read_bytes()).decode()
    links.files[page.notebook] = path
    return page


def _render(template: str, **values: object) -> str:
    colours = HtmlFormatter().get_style_defs(".highlight")
    return _TEMPLATES.get_template(template).render(assets=ASSETS, colours=colours, **values)


def _page_name(notebook: Path) -> str:
    """index.html is taken."""
    return f"{notebook.name}.html" if notebook.stem.lower() == "index" else f"{notebook.stem}.html"


def write_site(folder: Path, site: Path) -> dict[str, str]:
    """Write a page for each notebook and an index; return the reason for each notebook that failed."""
    paths = sorted(path for path in folder.glob("*.ipynb") if not path.name.startswith("."))
    if not paths:
        raise ValueError(f"{folder} holds no notebooks; `durabilitykit init {folder}` copies them there")
    links = Links(folder, {path.name: _page_name(path) for path in paths})
    files = [site / name for name in ("index.html", *links.pages.values())]
    written.refuse_the_users(files)
    site.mkdir(parents=True, exist_ok=True)

    found = {}
    for number, path in enumerate(paths, 1):
        print(f"[{number}/{len(paths)}] {path.name} ... ", end="", flush=True)
        start = time.perf_counter()
        page = found[path.name] = _run(path, links)
        print("FAILED" if page.failure else f"done in {time.perf_counter() - start:.0f} s")
        while links.problems:
            print(f"    note: {links.problems.pop(0)}")
    # Nothing was written so far, so a stop leaves the last site as it was.
    written.refuse_the_users(files)
    shown = [page for page in found.values() if page.file]
    written.replace_assets(links.files | (_mathjax() if any(page.has_math for page in shown) else {}), site)
    for previous, page, following in zip([None, *shown], shown, [*shown[1:], None], strict=False):
        text = _render("page.html", page=page, previous=previous, following=following)
        written.write_page(site / str(page.file), text, folder)
    written.write_page(site / "index.html", _render("index.html", pages=found.values()), folder)
    written.remove_other_pages(site, files, folder)
    print(f"Wrote {site / 'index.html'}")
    return {name: page.failure for name, page in found.items() if page.failure}
