"""The files of a site: which are ours to replace or remove, and which the user has made or edited."""

import errno
import hashlib
import json
import re
from collections.abc import Collection
from pathlib import Path
from typing import Literal

from .. import _files
from .markup import ASSETS

_MARK = b"<!-- written by durabilitykit report -->"  # ends each page
_SEAL = re.compile(rb"<!-- unedited if this is its SHA-256: (\w+) -->\n")
_LIST = f"{ASSETS}/written.json"  # the files that the pages need
_KEPT = ".earlier-pages"  # in the notebooks' folder, which is not published


def _digest(name: str, page: bytes) -> str:
    """With the name, so that a copy which the user has made is the user's."""
    return hashlib.sha256(name.encode(errors="surrogateescape") + page).hexdigest()


def _state(file: Path) -> Literal["foreign", "edited", "unsealed", "ours"]:
    """Earlier releases sealed no page, so an edit inside one of theirs cannot be seen."""
    page = file.read_bytes().replace(b"\r\n", b"\n")  # as git may leave it
    if seal := _SEAL.search(page):
        return "ours" if seal[1].decode() == _digest(file.name, _SEAL.sub(b"", page)) else "edited"
    if _MARK not in page:
        return "foreign"
    return "unsealed" if page.rstrip().endswith(_MARK) else "edited"


def _refusal(file: Path, why: str = "was not written by this command") -> ValueError:
    return ValueError(f"{file} {why}; move it, or choose another --output")


def refuse_the_users(files: Collection[Path]) -> None:
    for file in filter(Path.exists, files):
        if (state := _state(file)) == "foreign":
            raise _refusal(file)
        if state == "edited":
            raise _refusal(file, "has been edited since this command wrote it")


def _keep_if_unsealed(file: Path, folder: Path) -> None:
    if file.exists() and _state(file) == "unsealed":
        page = file.read_bytes()
        copy = folder / _KEPT / f"{file.stem}-{_digest('', page)[:8]}.html"
        try:
            _files.write(copy, page, overwrite=True)
        except OSError as error:
            if error.errno not in (errno.EACCES, errno.EROFS):
                raise
            print(f"note: {file} is from an earlier release, and no copy of it could be kept in {folder}")
        else:
            print(f"note: {file} is from an earlier release; in case you edited it, it is kept as {copy}")


def write_page(file: Path, text: str, folder: Path) -> None:
    """`folder`: that of the notebooks."""
    _keep_if_unsealed(file, folder)
    page, end = text.encode().replace(b"\r\n", b"\n") + b"\n", _MARK + b"\n"
    seal = f"<!-- unedited if this is its SHA-256: {_digest(file.name, page + end)} -->\n"
    _files.write(file, page + seal.encode() + end, overwrite=True)


def remove_other_pages(site: Path, wanted: Collection[Path], folder: Path) -> None:
    """Those whose notebook has left the folder."""
    for file in sorted(filter(Path.is_file, site.glob("*.html"))):
        # By the file and not by its name, which a disk may spell in other capitals
        if any(other.exists() and file.samefile(other) for other in wanted):
            continue
        if (state := _state(file)) == "edited":
            print(f"note: {file} has no notebook, but stays, as it was edited; remove it yourself")
        elif state != "foreign":
            _keep_if_unsealed(file, folder)
            file.unlink()
            print(f"removed {file}, whose notebook has gone")


def replace_assets(files: dict[str, Path], site: Path) -> None:
    """Replace the last run's copies with these files, given by their place in the site."""
    listed = site / _LIST
    ours = set(json.loads(listed.read_text("utf-8"))) if listed.is_file() else set()
    ours = {place for place in ours if (site / place).resolve().is_relative_to((site / ASSETS).resolve())}
    for place in set(files) - ours:
        if (site / place).exists():
            raise _refusal(site / place)
    for place in ours - set(files):
        (site / place).unlink(missing_ok=True)
    if files or ours:
        _files.write(listed, json.dumps(sorted(files)).encode(), overwrite=True)
    for place, source in files.items():
        _files.write(site / place, source.read_bytes(), overwrite=True)
