"""Copies of the notebooks, with their solutions or without."""

import re
from pathlib import Path

from .. import _files

_SOLUTION = re.compile(r"<details><summary>Solution</summary>.*?</details>(?:\s*<br>)?", re.DOTALL)


def _for_a_student(path: Path) -> bytes:
    """The notebook with an empty cell in place of each solution."""
    import nbformat  # slow to load, and a plain copy does not need it

    notebook = nbformat.read(path, as_version=4)
    cells = []
    for cell in notebook.cells:
        cells.append(cell)
        if cell.cell_type == "markdown" and _SOLUTION.search(cell.source):
            cell.source, *following = (text.strip() for text in _SOLUTION.split(cell.source))
            for text in following:
                cells.append(nbformat.v4.new_code_cell())
                if text:
                    cells.append(nbformat.v4.new_markdown_cell(text))
    notebook.cells = cells
    return (nbformat.writes(notebook) + "\n").encode()


def copy_notebooks(folder: Path, for_students: bool) -> None:
    kept = False
    for notebook in sorted(_files.shipped("notebooks").glob("*.ipynb")):
        target = folder / notebook.name
        if target.exists() or target.is_symlink():
            print(f"kept    {target} (it exists already)")
            kept = True
        else:
            content = _for_a_student(notebook) if for_students else notebook.read_bytes()
            _files.write(target, content, overwrite=False)
            print(f"copied  {target}")
    if kept and for_students:
        print("The files that were kept may still hold solutions.")
    print(f'Open them with: jupyter lab "{folder}"')
