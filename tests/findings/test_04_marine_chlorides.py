import pytest

import durabilitykit as dk
from durabilitykit import chloride, fib


def test_the_design_case_falls_short(nb):
    """The paper's design case (Portland cement, a mean cover of 50 mm, 21 °C) misses its 50 years by a
    factor of ten."""
    assert 50 / nb.life(chloride.initiation, nb.design_case) == pytest.approx(10, abs=0.5)


def test_slag_leads_only_by_the_papers_exponents(nb):
    """With the paper's equation and ageing exponents, slag cement buys more years than raising the cover to
    90 mm, or than any of our coatings; with the exponents of fib Bulletin 34 it falls behind that cover,
    and behind fly ash too if fib's exponent for richer fly ash mixes applies."""

    def life(inputs, binder=None):
        if binder:
            case = dict(diffusivity_m2_s=1e-12, cover_mm=50, surface=3.4, temperature_c=21)
            inputs = inputs | {"ageing": fib.chloride_inputs(binder=binder, **case)["ageing"]}
        return nb.life(chloride.initiation, inputs)

    slag, fly_ash, portland = (
        nb.with_cement(nb.cements.loc[c]) for c in ("CEM III/B", "CEM II/A-V", "CEM I")
    )
    assert life(slag) > nb.coated.max(axis=None) and nb.coated.max(axis=None) < 24  # its steps end at 25
    for plain in (nb.design_case, portland):  # the paper has two Portland concretes
        thick = plain | {"cover_mm": dk.Normal(90, cov=0.1)}
        assert life(slag) > life(thick)
        assert life(slag, "slag") < min(life(thick, "portland"), life(fly_ash, "fly ash"))


def test_the_ageing_exponent_drives_the_risk(nb):
    """For the risk at 50 years, the input whose scatter matters most is that ageing exponent, which no
    28-day test measures."""
    for inputs in (nb.study_case, nb.design_case, *(nb.with_cement(row) for _, row in nb.cements.iterrows())):
        alpha = dk.form(chloride.initiation, inputs, threshold=50).alpha
        assert max(alpha, key=lambda name: abs(alpha[name])) == "ageing"
        assert dk.sobol(chloride.initiation, inputs, threshold=50)["total"].idxmax() == "ageing"


def test_recoating_beats_a_seal_as_the_notebook_warns(nb):
    one_coat = nb.coated.iloc[1, 0]
    assert one_coat - 0.3 < nb.sealed_life < nb.recoated_life - 2
