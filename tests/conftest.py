import gc
import warnings

import matplotlib
import matplotlib.pyplot as plt
import pytest

matplotlib.use("agg")


@pytest.fixture(autouse=True)
def _close_figures():
    yield
    plt.close("all")


@pytest.fixture(autouse=True, scope="module")
def _collect_garbage():
    """What a kernel leaves behind may warn when it is collected, which must not be in another file's test."""
    yield
    with warnings.catch_warnings(action="ignore"):
        gc.collect()
