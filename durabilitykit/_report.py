"""Run a folder of notebooks and write them as a static site."""

import html
import re
import time
from pathlib import Path
from typing import Any
from urllib.parse import quote, unquote

import nbformat
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError
from nbconvert import HTMLExporter

_MARK = "<!-- written by durabilitykit report -->\n"  # ends each page; only such files are ever replaced
_FOLD = re.compile(r"^(<details>\s*<summary>.*?</summary>|</details>)", re.MULTILINE)
_INDEX = """<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<title>The service life of reinforced concrete</title><style>
body {{ font: 16px/1.5 system-ui, sans-serif; max-width: 64rem; margin: 2rem auto; padding: 0 1rem; }}
table {{ border-collapse: collapse; width: 100%; }}
th, td {{ padding: .5rem; border-bottom: 1px solid #ddd; text-align: right; vertical-align: bottom; }}
th:first-child, td:first-child {{ text-align: left; width: 45%; }}
a {{ color: #0072B2; }} .failed {{ color: #B34700; text-align: left; }}
</style></head><body><h1>The service life of reinforced concrete</h1>
<p>Each page is a notebook, run afresh. For a paper, the counts say how its printed results compare with
the recomputed ones. A calibration is a printed value used to infer an input,
and is not counted as a match.</p>
<table><tr><th>Notebook</th>{heads}</tr>
{rows}
</table><p>Sliders stand still here: run the notebooks in JupyterLab to move them.
For research and teaching; not a design certificate.</p></body></html>
"""


class _OwnKernel(AsyncKernelManager):
    """Starts the Python that is running now, whatever kernels the user has registered."""

    def __init__(self, **options: Any) -> None:
        super().__init__(**options, kernel_spec_manager=KernelSpecManager(kernel_dirs=[]))


def execute(notebook: Any, folder: Path) -> None:
    """Run a notebook in `folder`, and drop the widget state that only a live kernel can show."""
    for cell in notebook.cells:
        if cell.cell_type == "code":  # so that a failure leaves no stale result below it
            cell.outputs, cell.execution_count = [], None
    try:
        NotebookClient(
            notebook,
            kernel_name="python3",
            kernel_manager_class=_OwnKernel,
            resources={"metadata": {"path": str(folder)}},
            extra_arguments=["--log-level=ERROR"],
            timeout=1800,
            record_timing=False,
            store_widget_state=False,
            coalesce_streams=True,
        ).execute()
    finally:
        notebook.metadata.pop("widgets", None)
        for output in _outputs(notebook):
            output.get("data", {}).pop("application/vnd.jupyter.widget-view+json", None)


def _outputs(notebook: Any) -> list[Any]:
    return [output for cell in notebook.cells for output in cell.get("outputs", [])]


def standings(notebook: Any) -> dict[str, int]:
    """The counts that a `Record.summary()` left in a notebook's outputs; empty if there is none."""
    found = (
        output.get("metadata", {}).get("text/html", {}).get("standings") for output in _outputs(notebook)
    )
    return dict(next(filter(None, found), []))


def _title(notebook: Any, fallback: str) -> str:
    text = "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")
    return heading[1] if (heading := re.search(r"^# (.+)", text, re.MULTILINE)) else fallback


def _page(notebook: Any, title: str, pages: dict[str, str]) -> str:
    exporter = HTMLExporter(exclude_input_prompt=True, exclude_output_prompt=True, embed_images=True)
    # nbconvert closes each block of raw HTML by itself, which would unfold the solutions: hide their tags.
    folds: list[str] = []

    def hide(tag: re.Match[str]) -> str:
        folds.append(tag[0])
        return f"\ndurabilitykitfold{len(folds) - 1}\n"

    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            cell.source = _FOLD.sub(hide, cell.source)
    page, _ = exporter.from_notebook_node(notebook)
    page = re.sub(r"(?:<p>)?durabilitykitfold(\d+)(?:</p>)?", lambda mark: folds[int(mark[1])], page)

    def relink(link: re.Match[str]) -> str:
        name = unquote(link[1])
        return f'<a href="{quote(pages[name])}{link[2] or ""}">{link[3]}</a>' if name in pages else link[3]

    page = re.sub(r'<a href="(?:\./)?([^":/]+\.ipynb)(#[^"]*)?">(.*?)</a>', relink, page, flags=re.DOTALL)
    page = re.sub("<title>.*?</title>", lambda _: f"<title>{html.escape(title)}</title>", page, count=1)
    back = '<p><a href="index.html" style="color:#0072B2;font:14px sans-serif">← All notebooks</a></p>'
    return page.replace("<main>", f'<main style="max-width:62rem;margin:auto">{back}', 1)


def _row(page: str | None, title: str, counts: dict[str, int], heads: list[str], failure: str | None) -> str:
    name = f'<a href="{quote(page)}">{html.escape(title)}</a>' if page else html.escape(title)
    cells = "".join(f"<td>{html.escape(str(counts.get(head, '')))}</td>" for head in heads)
    if failure:
        cells = f'<td class="failed" colspan="{max(len(heads), 1)}">Failed: {html.escape(failure)}</td>'
    return f"<tr><td>{name}</td>{cells}</tr>"


def write_site(folder: Path, site: Path) -> dict[str, str]:
    """Write a page for each notebook and an index; return the reason for each notebook that failed."""
    paths = sorted(path for path in folder.glob("*.ipynb") if not path.name.startswith("."))
    if not paths:
        raise ValueError(f"{folder} holds no notebooks; `durabilitykit init {folder}` copies them there")
    pages = {p.name: f"{p.name if p.stem.lower() == 'index' else p.stem}.html" for p in paths}
    for file in (site / name for name in ("index.html", *pages.values())):
        if file.exists() and _MARK.strip().encode() not in file.read_bytes()[-100:]:
            raise ValueError(f"{file} was not written by this command; move it, or choose another --output")
    site.mkdir(parents=True, exist_ok=True)

    failed: dict[str, str] = {}
    entries: list[tuple[str | None, str, dict[str, int], str | None]] = []
    for number, path in enumerate(paths, 1):
        print(f"[{number}/{len(paths)}] {path.name} ... ", end="", flush=True)
        start, notebook = time.perf_counter(), None
        try:
            notebook = nbformat.read(path, as_version=4)
            execute(notebook, folder)
        except CellExecutionError as error:
            failed[path.name] = f"{error.ename}: {error.evalue}"
        except Exception as error:  # an unreadable file or a dead kernel must not stop the others
            failed[path.name] = f"{type(error).__name__}: {error}"
        if notebook is None:
            entries.append((None, path.name, {}, failed[path.name]))
        else:
            title = _title(notebook, path.stem)
            (site / pages[path.name]).write_text(_page(notebook, title, pages) + _MARK, encoding="utf-8")
            entries.append((pages[path.name], title, standings(notebook), failed.get(path.name)))
        print("FAILED" if path.name in failed else f"done in {time.perf_counter() - start:.0f} s")
    heads = list(dict.fromkeys(head for _, _, counts, _ in entries for head in counts))
    index = _INDEX.format(
        heads="".join(f"<th>{html.escape(head.capitalize())}</th>" for head in heads),
        rows="\n".join(_row(page, title, counts, heads, failure) for page, title, counts, failure in entries),
    )
    (site / "index.html").write_text(index + _MARK, encoding="utf-8")
    print(f"Wrote {site / 'index.html'}")
    return failed
