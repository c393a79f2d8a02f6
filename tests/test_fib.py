import math
import pickle

import numpy as np
import pytest
from running import NO_WARNINGS
from scipy import optimize

import durabilitykit as dk
from durabilitykit import display, fib


def test_the_rational_rc_tutorial():
    resistance = fib.inverse_resistance(accelerated_depth_mm=8)
    inputs = fib.carbonation_inputs(inverse_resistance=resistance, humidity_percent=60, curing_days=28)
    assert dk.sample(fib.carbonation_depth, inputs | {"age_years": 50}).mean() == pytest.approx(24.0, abs=0.1)
    inputs["cover_mm"] = dk.Normal(50, std=5, clip=(0, None))
    # The tutorial's own sample holds some tens of failures.
    assert dk.importance_sampling(fib.carbonation_initiation, inputs, threshold=50).pf == pytest.approx(
        2.8e-4, rel=0.3
    )


def test_weather():
    given = {"inverse_resistance": 2000, "humidity_percent": 65, "time_of_wetness": 0.3}
    sheltered = math.sqrt(2 * (1.25 * 2000 + 315.5) * 0.00082 * 50)
    assert fib.carbonation_depth(**given, age_years=50, b_w=[0, 0.446]) == pytest.approx(sheltered)  # no rain
    wet = sheltered * (0.0767 / 50) ** (0.15**0.446 / 2)
    assert fib.carbonation_initiation(**given, cover_mm=wet, driving_rain=0.5) == pytest.approx(50)
    assert fib.carbonation_initiation(**given | {"humidity_percent": 100}, cover_mm=20) == np.inf


def test_chloride_against_the_equation():
    given = {
        "diffusivity_m2_s": 8e-12,
        "ageing": 0.3,
        "surface": 3,
        "initial": 0.1,
        "skin_mm": 9,
        "temperature_c": 10,
    }
    d = math.exp(4800 * (1 / 293 - 1 / 283)) * 8e-12 * (0.0767 / 40) ** 0.3
    content = 0.1 + 2.9 * math.erfc(0.051 / (2 * math.sqrt(d * 40 * 31557600)))
    assert fib.chloride_concentration(**given, depth_mm=60, age_years=40) == pytest.approx(content)
    assert fib.chloride_initiation(**given, cover_mm=60, critical=content) == pytest.approx(40)


def test_ready_chloride_inputs_run_and_can_be_overridden():
    inputs = fib.chloride_inputs(
        diffusivity_m2_s=5e-12, binder="Fly ash", splash=True, cover_mm=60, surface=3, b_e=5000
    )
    assert (inputs["ageing"].mean, inputs["skin_mm"].mean, inputs["skin_mm"].std, inputs["b_e"]) == (
        0.6,
        8.9,
        5.6,
        5000,
    )
    sampled = dk.monte_carlo(fib.chloride_initiation, inputs, threshold=50, samples=20_000)
    assert dk.form(fib.chloride_initiation, inputs, threshold=50).beta == pytest.approx(sampled.beta, abs=0.1)


@pytest.mark.parametrize(
    "change",
    [{"humidity_percent": 0.65}, {"inverse_resistance": 3e-11}, {"time_of_wetness": 90}, {"co2_kg_m3": 400}],
)
def test_unit_slips_are_named(change):
    ((name, value),) = change.items()
    with pytest.raises(ValueError, match=f"{name} = {value}"):
        fib.carbonation_depth(
            **{"age_years": 50, "inverse_resistance": 2000, "humidity_percent": 65} | change
        )


def facade(mean):
    return fib.carbonation_inputs(inverse_resistance=mean, humidity_percent=70, cover_mm=dk.Normal(30, std=5))


@NO_WARNINGS
@pytest.mark.parametrize("start", [500, 20_000])
def test_fibs_scatter_follows_a_search_and_a_slider(start):
    def life(mean):  # with the inputs built afresh
        return dk.design_life(fib.carbonation_initiation, facade(mean), beta=1.3, samples=2**14, quasi=True)

    right = optimize.brentq(lambda mean: life(mean) - 50, 1000, 9000, xtol=1)
    inputs = pickle.loads(pickle.dumps(facade(start)))
    search = dict(beta=1.3, threshold=50, between=(1, 30_000), samples=2**14, quasi=True)
    found = dk.required_value(fib.carbonation_initiation, inputs, "inverse_resistance", **search)
    assert found == pytest.approx(right, rel=1e-3) and found == pytest.approx(4900, rel=0.02)
    slider = display.Slider("R⁻¹", round(right), 500, 20_000)
    explorer = display.sweep(
        fib.carbonation_initiation, inputs, threshold=50, beta=1.3, inverse_resistance=slider
    )
    assert "1.3: 50 years" in explorer.picture.caption
