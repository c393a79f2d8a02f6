"""A numbered file tests the notebook of its name: its opening findings, and then other cases than its own.

A test's docstring is the finding that it tests. Those marked `changed` are slow, and run on request.
"""

from types import SimpleNamespace

import pytest
from running import ROOT, run


@pytest.fixture(scope="module")
def nb(request):
    """The variables of this file's notebook."""
    name = request.path.stem.removeprefix("test_")
    return SimpleNamespace(**run(ROOT / "notebooks" / f"{name}.ipynb")[0])
