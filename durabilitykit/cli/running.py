"""Run a notebook afresh."""

from pathlib import Path
from typing import Any

from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient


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


def verdicts(notebook: Any) -> dict[str, str]:
    """The verdicts that a `Record.summary()` left in a notebook's outputs; empty if there is none."""
    for output in _outputs(notebook):
        if pairs := output.get("metadata", {}).get("text/html", {}).get("verdicts"):
            return dict(pairs)
    return {}
