"""Files that a release read rightly give the same frame, and the clean ones stay quiet."""

import json
from pathlib import Path

import pytest
from lab_files import CARBONATION, CHLORIDE, COVER, read

FILES = Path(__file__).with_name("files")
RELEASED = json.loads((FILES / "ordinary.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("name", RELEASED)
def test_it_is_read_as_it_was(name):
    reader = {"cl": CHLORIDE, "ca": CARBONATION, "co": COVER}[name[:2]]
    content, released = (FILES / "ordinary" / name).read_bytes(), RELEASED[name]
    if released is None:
        with pytest.raises(ValueError, match="lab"):
            read(reader, content)
        return
    frame, doubts = read(reader, content)
    assert (list(frame), frame.attrs, bool(doubts)) == (
        list(released["frame"]),
        released["attrs"],
        released["warns"],
    )
    for column, values in released["frame"].items():
        assert list(frame[column]) == pytest.approx(values)
