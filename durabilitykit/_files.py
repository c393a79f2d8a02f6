"""Finding the shipped files, and writing a user's without losing what is already there."""

import contextlib
import os
import secrets
import shutil
from os import PathLike
from pathlib import Path


def shipped(folder: str) -> Path:
    """A shipped folder: inside the package once installed, beside it in a checkout."""
    package = Path(__file__).resolve().parent
    return package / folder if (package / folder).is_dir() else package.parent / folder


def _rename_unless_taken(draft: Path, file: Path) -> None:
    try:
        os.link(draft, file)  # unlike a rename, it never replaces
    except OSError:  # the name is taken, or this disk has no hard links
        if os.path.lexists(file):
            raise FileExistsError from None
        draft.rename(file)


def write(path: str | PathLike[str], content: bytes, *, overwrite: bool) -> Path:
    """Whole or not at all: the file gets its name only once it is complete."""
    file = Path(path).expanduser()
    file.parent.mkdir(parents=True, exist_ok=True)
    target = file.resolve() if overwrite else file  # a link stays a link
    if overwrite and target.exists() and not (target.is_file() and os.access(target, os.W_OK)):
        target.write_bytes(content)  # a device, a folder or a read-only file is not ours to replace
        return file
    draft = target.with_name(f".durabilitykit-{secrets.token_hex(8)}.part")
    try:
        draft.write_bytes(content)
        if overwrite:
            with contextlib.suppress(OSError):
                shutil.copymode(target, draft)
            draft.replace(target)
        else:
            _rename_unless_taken(draft, target)
    except FileExistsError:
        raise FileExistsError(f"{file} exists already; choose another name, or pass overwrite=True") from None
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(file)) from None
    finally:
        draft.unlink(missing_ok=True)
    return file
