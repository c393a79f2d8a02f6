"""Each file tests the opening findings of the notebook of its name. A docstring is the sentence tested."""

from types import SimpleNamespace

import pytest
from running import ROOT, run


@pytest.fixture(scope="module")
def nb(request):
    """The variables of this file's notebook."""
    name = request.path.stem.removeprefix("test_")
    return SimpleNamespace(**run(ROOT / "notebooks" / f"{name}.ipynb")[0])
