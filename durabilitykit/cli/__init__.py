"""The `durabilitykit` command."""

import argparse
import contextlib
import io
import signal
import sys
import threading
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from .. import __version__
from .handouts import copy_notebooks


@contextlib.contextmanager
def _stoppable() -> Iterator[None]:
    """Ctrl-C and SIGTERM both raise KeyboardInterrupt, with the signal's number."""

    def stop(number: int, frame: Any) -> None:
        raise KeyboardInterrupt(number)

    numbers = (signal.SIGINT, signal.SIGTERM) if threading.current_thread() is threading.main_thread() else ()
    before = {number: signal.signal(number, stop) for number in numbers}
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)


@_stoppable()
def main(arguments: list[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):  # a console may lack some letters of a file's name
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    parser = argparse.ArgumentParser(prog="durabilitykit", description="Hand out and publish the notebooks.")
    parser.add_argument("--version", action="version", version=f"durabilitykit {__version__}")
    commands = parser.add_subparsers(dest="command", required=True)
    init = commands.add_parser("init", help="copy the notebooks to DIR; never overwrites a file")
    init.add_argument("folder", metavar="DIR", type=Path)
    init.add_argument("--student", action="store_true", help="put an empty cell in place of each solution")
    report = commands.add_parser("report", help="run the notebooks in DIR and write them as web pages")
    report.add_argument("folder", metavar="DIR", type=Path)
    report.add_argument("--output", metavar="SITE", type=Path, required=True, help="folder for the pages")
    given = parser.parse_args(arguments)
    try:
        for folder in (given.folder, getattr(given, "output", given.folder)):
            if folder.exists() and not folder.is_dir():
                raise ValueError(f"{folder} is a file, not a folder")
        if given.command == "init":
            copy_notebooks(given.folder, given.student)
            return 0
        from .site import write_site  # loads Jupyter, which init does not need

        failed = write_site(given.folder, given.output)
    except (OSError, ValueError) as error:
        print(f"durabilitykit: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt as stop:
        print("\ndurabilitykit: stopped; no file is left half written", file=sys.stderr)
        return 128 + (stop.args[0] if stop.args else signal.SIGINT)
    for name, reason in failed.items():
        print(f"durabilitykit: {name} failed: {reason}", file=sys.stderr)
    return 1 if failed else 0
