"""Writing a user's results without losing what is already there."""

from os import PathLike
from pathlib import Path


def write(path: str | PathLike[str], content: bytes, *, overwrite: bool) -> Path:
    file = Path(path).expanduser()
    file.parent.mkdir(parents=True, exist_ok=True)
    try:
        with file.open("wb" if overwrite else "xb") as stream:
            stream.write(content)
    except FileExistsError:
        raise FileExistsError(f"{file} exists already; choose another name, or pass overwrite=True") from None
    return file
