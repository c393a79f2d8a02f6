"""Run a notebook afresh."""

import asyncio
import contextlib
import os
import signal
import sys
import warnings
from concurrent.futures import ThreadPoolExecutor, wait
from pathlib import Path
from typing import Any

from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient


class _OwnKernel(AsyncKernelManager):
    """Starts the Python that is running now, whatever kernels the user has registered."""

    def __init__(self, **options: Any) -> None:
        super().__init__(**options, kernel_spec_manager=KernelSpecManager(kernel_dirs=[]))


def _kill_kernel(client: NotebookClient) -> None:
    """With whatever it has started."""
    process = getattr(getattr(client.km, "provisioner", None), "process", None)
    if process and process.returncode is None:
        with contextlib.suppress(OSError):  # it has just ended
            if sys.platform == "win32":
                process.kill()
            else:
                os.killpg(process.pid, signal.SIGKILL)


def _run_until_stopped(client: NotebookClient) -> None:
    """In the main thread, nbclient would take over Ctrl-C, and report it as the notebook's failure."""
    with ThreadPoolExecutor(1) as pool:
        running = pool.submit(asyncio.run, client.async_execute())
        try:
            while not running.done():
                wait([running], timeout=0.2)
        finally:
            while not running.done():  # the kernel may be only starting
                _kill_kernel(client)
                wait([running], timeout=0.2)
    running.result()


def execute(notebook: Any, folder: Path) -> None:
    """Run a notebook in `folder`, and drop the widget state that only a live kernel can show."""
    for cell in notebook.cells:
        if cell.cell_type == "code":  # so that a failure leaves no stale result below it
            cell.outputs, cell.execution_count = [], None
    client = NotebookClient(
        notebook,
        kernel_name="python3",
        kernel_manager_class=_OwnKernel,
        resources={"metadata": {"path": str(folder)}},
        extra_arguments=["--log-level=ERROR"],
        timeout=1800,
        record_timing=False,
        store_widget_state=False,
        coalesce_streams=True,
    )
    try:
        with warnings.catch_warnings():
            # On Windows, pyzmq warns that it starts a thread to work round the default event loop.
            warnings.filterwarnings("ignore", "Proactor event loop", RuntimeWarning)
            _run_until_stopped(client)
    finally:
        _drop_widgets(notebook)


def _drop_widgets(notebook: Any) -> None:
    notebook.metadata.pop("widgets", None)
    for output in _outputs(notebook):
        forms = output.get("data", {})
        forms.pop("application/vnd.jupyter.widget-view+json", None)
        is_a_spare = forms.get("text/html", "").startswith('<div class="dk-spare"')
        if is_a_spare:  # the stills show by themselves now
            forms["text/html"] = ""


def _outputs(notebook: Any) -> list[Any]:
    return [output for cell in notebook.cells for output in cell.get("outputs", [])]


def in_short(notebook: Any) -> dict[str, str]:
    """What a `Record.summary()` in a notebook's outputs says of its paper; empty if there is none."""
    for output in _outputs(notebook):
        if pairs := output.get("metadata", {}).get("text/html", {}).get("in_short"):
            return dict(pairs)
    return {}
