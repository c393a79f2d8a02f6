"""No standing hangs on our seed. Slow, so it runs on request: uv run pytest -m seeds tests"""

import pytest
from running import NOTEBOOKS, run

import durabilitykit as dk
from durabilitykit.reliability import draws


@pytest.mark.seeds
@pytest.mark.parametrize("other", [1, 2, 3])
@pytest.mark.parametrize("path", NOTEBOOKS[1:6], ids=lambda path: path.stem)
def test_every_standing_holds_on_another_seed(path, other, monkeypatch):
    def first_draw():
        return dk.sample(lambda x: x, {"x": dk.Normal(0, std=1)}, samples=2, quasi=True)[0]

    usual = first_draw()
    monkeypatch.setattr(draws, "entropy", lambda seed: [seed, other])
    assert first_draw() != usual
    assert run(path)[0]["record"].summary().notices == []
