"""Points nbval at the rules for comparing outputs, from whichever folder pytest is started in."""

from pathlib import Path


def pytest_configure(config):
    config.option.nbval_sanitize_with = str(Path(__file__).parent / "tests" / "nbval.cfg")
