"""Finding the shipped files, and writing a user's without losing what is already there."""

from os import PathLike
from pathlib import Path


def shipped(folder: str) -> Path:
    """A shipped folder: inside the package once installed, beside it in a checkout."""
    package = Path(__file__).resolve().parent
    return package / folder if (package / folder).is_dir() else package.parent / folder


def write(path: str | PathLike[str], content: bytes, *, overwrite: bool) -> Path:
    file = Path(path).expanduser()
    file.parent.mkdir(parents=True, exist_ok=True)
    try:
        with file.open("wb" if overwrite else "xb") as stream:
            stream.write(content)
    except FileExistsError:
        raise FileExistsError(f"{file} exists already; choose another name, or pass overwrite=True") from None
    return file
