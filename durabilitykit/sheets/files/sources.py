"""From whatever the caller gave to a name and a content."""

import codecs
import re
from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any

import charset_normalizer

from ... import _files

MAX_BYTES = 10_000_000
_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1257", "utf_16_le", "utf_16_be"]
_ESCAPED_PATH = re.compile(
    r"(?is)(?!.*[\n\t;,][\d.]+[\n\t;,]).*[\0-\x1f\x80-\x9f].*\.(csv|t[sx][vt]|xls.?|ods)"
)
_WEB_PAGE = re.compile(r"(?i)\s*(<(!doctype|\?xml|html|head|body|meta|style|table)|mime-version)")


def uploaded(value: Any) -> Any:
    """An upload's files as ipywidgets 8 lists them, where version 7 has a dict of them by name."""
    if isinstance(value, Mapping) and all(isinstance(file, Mapping) for file in value.values()):
        return [{"name": name, "content": file["content"]} for name, file in value.items()]
    return value


def load(source: Any) -> tuple[str, bytes]:
    """(name, content) of a path, pasted text, an open file, bytes, or an upload widget or its value."""
    source = uploaded(getattr(source, "value", source))
    if isinstance(source, tuple | list):
        if len(source) != 1:
            raise ValueError(f"the upload holds {len(source)} files; choose exactly one")
        source = source[0]
    if isinstance(source, str) and len(source) < 260 and _ESCAPED_PATH.fullmatch(source):
        raise ValueError(
            f"the backslashes in the path {source!r} were taken as escapes; "
            'put r before it, as in r"C:\\temp\\cores.csv", or use forward slashes'
        )
    if isinstance(source, str) and ("\n" in source or "\t" in source):
        name = "the pasted text"
        content = source.encode()
    elif isinstance(source, str | PathLike):
        with Path(source).expanduser().open("rb") as file:
            name = Path(source).name
            content = file.read(MAX_BYTES + 1)
        if Path(source).resolve().parent == _files.shipped("data") / "examples":
            name = f"the synthetic example, {name}"
    elif isinstance(source, Mapping):
        name, content = source["name"], source["content"]
    elif isinstance(source, bytes | bytearray | memoryview):
        name = "the upload"
        content = bytes(source)
    elif hasattr(source, "read"):
        name = Path(str(getattr(source, "name", "the upload"))).name
        content = source.read(MAX_BYTES + 1)
    else:
        raise ValueError(f"path = {source!r} is not a path, an open file, an upload, text or a DataFrame")
    if len(content) > MAX_BYTES:
        raise ValueError(f"{name} is larger than the limit of {MAX_BYTES // 10**6} MB; is it the right file?")
    return name, content.encode() if isinstance(content, str) else bytes(content)


def decode(name: str, content: bytes, encoding: str | None) -> tuple[str, str | None]:
    """The text, and the code page where one had to be guessed."""
    if _WEB_PAGE.match(content[:200].decode("ascii", "ignore").replace("\0", "")):
        raise ValueError(f"{name} is HTML or XML, whatever its name; open it and save it as XLSX or CSV")
    marked = "utf-16" if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) else "utf-8-sig"
    try:
        text = content.decode(encoding or marked).removeprefix("\ufeff")
        if "\0" not in text:
            return text, None
    except (UnicodeError, LookupError) as error:
        if encoding:
            raise ValueError(f"{name} cannot be read with encoding={encoding!r}: {error}") from None
    pages = [page for page in _CODE_PAGES if page.startswith("utf") == (b"\0" in content)]
    # The accents decide, and they may be few and far apart in a long file.
    lines = [content] if b"\0" in content else [line for line in content.splitlines() if not line.isascii()]
    sample = content if len(content) < 100_000 else b"\n".join(lines)[:100_000]
    matches = list(charset_normalizer.from_bytes(sample, cp_isolation=pages, threshold=0.5))
    # A few accents cannot tell code pages apart, so among the tidiest readings take the commonest page.
    tidiest = [m for m in matches if m.chaos <= min(m.chaos for m in matches)]
    page = next((page for page in pages if any(page in m.could_be_from_charset for m in tidiest)), "latin-1")
    if "\0" in (text := content.decode(page, errors="replace")):
        raise ValueError(
            f"{name} holds null bytes, so it is damaged or not text; if it is text, name its encoding="
        )
    return text, None if page.startswith("utf") else page  # numbers read alike in every code page
