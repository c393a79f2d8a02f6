"""Arrays pair by place, so the same labels in another order are refused."""

import pandas as pd
import pytest
from example import MIX, QUICK, SEA
from scipy import special, stats

import durabilitykit as dk
from durabilitykit import chloride, climate, corrosion, erc, fib, lab, lnec

pytestmark = pytest.mark.filterwarnings("error", "ignore::DeprecationWarning:(matplotlib|pyparsing).*")


D = pd.Series([2e-12, 5e-12, 9e-12], ["a", "b", "c"])
N = pd.Series([0.6, 0.4, 0.3], ["a", "b", "c"])
SORTED = N.sort_values()


@pytest.mark.parametrize(
    "call",
    [
        lambda n: chloride.initiation(**SEA | {"diffusivity_m2_s": D, "ageing": n}),
        lambda n: chloride.initiation(**SEA | {"diffusivity_m2_s": pd.DataFrame([D, D]), "ageing": n}),
        lambda n: dk.sample(chloride.initiation, SEA | {"diffusivity_m2_s": D, "ageing": n}, samples=4),
        lambda n: dk.form(lambda a, b: a - b, {"a": dk.LogNormal(N, cov=0.1), "b": dk.Normal(0.2, std=n)}),
        lambda n: dk.form(lambda a, b: a - b, {"a": stats.norm(n, 0.1), "b": N}),
        lambda n: dk.form(lambda a: a, {"a": dk.Beta(N, std=0.1, lower=0, upper=1)}, threshold=n),
        lambda n: dk.design_life(lambda a: a, {"a": dk.LogNormal(N, cov=0.1)}, beta=n, **QUICK),
        lambda n: dk.Normal(N, std=n),
        lambda n: dk.measured(chloride.concentration, N, cov=0.1, depth_mm=100 * n),
        lambda n: fib.chloride_inputs(diffusivity_m2_s=D, binder="slag", ageing=n),
        lambda n: climate.yoon_depth(**MIX | {"n_d": n, "cement_kg_m3": 1000 * N}),
        lambda n: lab.fit_ageing(age_years=30 * n, diffusivity_m2_s=1e-12 / N**0.5),
        lambda n: lab.percent_of_cement(N, unit="kg/m³", cement_kg_m3=1000 * n),
    ],
)
def test_the_same_labels_in_another_order_are_refused(call):
    call(N)
    with pytest.raises(ValueError, match="same labels in different orders.*sort_index"):
        call(SORTED)


def test_other_labels_pair_by_place():
    by_hand = 28 / 365.25 * ((50 / 2 / special.erfcinv(0.2)) ** 2 / (9 * 31.5576 * 28 / 365.25)) ** (1 / 0.7)
    for ageing in (N, N.reset_index(drop=True), N.set_axis(["c", "b", "x"])):
        lives = chloride.initiation(**SEA | {"diffusivity_m2_s": D, "ageing": ageing})
        assert lives[2] == pytest.approx(by_hand) and round(by_hand, 1) == 12.3


@pytest.mark.parametrize("module", [chloride, climate, corrosion, erc, fib, lnec, lab])
def test_every_function_of_two_arrays_looks_at_labels(module):
    for function in (getattr(module, name) for name in module.__all__):
        arrays = [name for name, kind in function.__annotations__.items() if "ArrayLike" in str(kind)]
        if len(arrays) > 1:
            with pytest.raises(ValueError, match="different orders"):
                function(**dict(zip(arrays, [N, SORTED], strict=False)))
