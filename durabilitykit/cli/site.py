"""Run a folder of notebooks, and write them as a site that needs no network."""

import importlib.util
import json
import shutil
import time
from pathlib import Path

import jinja2
import nbformat
from nbclient.exceptions import CellExecutionError
from pygments.formatters import HtmlFormatter

from . import pages
from .markup import ASSETS, Links
from .pages import Page
from .running import execute

_MARK = "<!-- written by durabilitykit report -->\n"  # ends each page; only such files are ever replaced
_LIST = f"{ASSETS}/written.json"  # likewise for the files that the pages need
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


def _not_ours(file: Path) -> ValueError:
    return ValueError(f"{file} was not written by this command; move it, or choose another --output")


def _copy(files: dict[str, Path], site: Path) -> None:
    """Replace the files of the last run with these."""
    listed = site / _LIST
    ours = set(json.loads(listed.read_text("utf-8"))) if listed.is_file() else set()
    ours = {place for place in ours if (site / place).resolve().is_relative_to((site / ASSETS).resolve())}
    for place in set(files) - ours:
        if (site / place).exists():
            raise _not_ours(site / place)
    for place in ours - set(files):
        (site / place).unlink(missing_ok=True)
    if files or ours:
        listed.parent.mkdir(exist_ok=True)
        listed.write_text(json.dumps(sorted(files)), encoding="utf-8")
    for place, source in files.items():
        (site / place).parent.mkdir(parents=True, exist_ok=True)
        if source.resolve() != (site / place).resolve():
            shutil.copyfile(source, site / place)


def _run(path: Path, links: Links) -> Page:
    """Whatever goes wrong with one notebook must not stop the others."""
    notebook, failure = None, None
    try:
        notebook = nbformat.read(path, as_version=4)
        execute(notebook, path.parent)
    except CellExecutionError as error:
        failure = f"{error.ename}: {error.evalue}"
    except Exception as error:
        failure = f"{type(error).__name__}: {error}"
    if notebook is None:
        return Page(None, path.name, failure)
    try:
        page = pages.page(notebook, links.pages[path.name], path.stem, links)
    except Exception as error:
        return Page(None, path.name, failure or f"{type(error).__name__}: {error}")
    page.failure, page.notebook = failure, f"{ASSETS}/notebooks/{path.name}"
    links.files[page.notebook] = path
    return page


def _write(file: Path, template: str, **values: object) -> None:
    colours = HtmlFormatter().get_style_defs(".highlight")
    text = _TEMPLATES.get_template(template).render(assets=ASSETS, colours=colours, **values)
    file.write_text(f"{text}\n{_MARK}", encoding="utf-8")


def _page_name(notebook: Path) -> str:
    """index.html is taken."""
    return f"{notebook.name}.html" if notebook.stem.lower() == "index" else f"{notebook.stem}.html"


def write_site(folder: Path, site: Path) -> dict[str, str]:
    """Write a page for each notebook and an index; return the reason for each notebook that failed."""
    paths = sorted(path for path in folder.glob("*.ipynb") if not path.name.startswith("."))
    if not paths:
        raise ValueError(f"{folder} holds no notebooks; `durabilitykit init {folder}` copies them there")
    links = Links(folder, {path.name: _page_name(path) for path in paths})
    for file in (site / name for name in ("index.html", *links.pages.values())):
        if file.exists() and _MARK.strip().encode() not in file.read_bytes()[-100:]:
            raise _not_ours(file)
    site.mkdir(parents=True, exist_ok=True)

    found = {}
    for number, path in enumerate(paths, 1):
        print(f"[{number}/{len(paths)}] {path.name} ... ", end="", flush=True)
        start = time.perf_counter()
        page = found[path.name] = _run(path, links)
        print("FAILED" if page.failure else f"done in {time.perf_counter() - start:.0f} s")
        while links.problems:
            print(f"    note: {links.problems.pop(0)}")
    written = [page for page in found.values() if page.file]
    _copy(links.files | (_mathjax() if any(page.has_math for page in written) else {}), site)
    for previous, page, following in zip([None, *written], written, [*written[1:], None], strict=False):
        _write(site / str(page.file), "page.html", page=page, previous=previous, following=following)
    _write(site / "index.html", "index.html", pages=found.values())
    print(f"Wrote {site / 'index.html'}")
    return {name: page.failure for name, page in found.items() if page.failure}
