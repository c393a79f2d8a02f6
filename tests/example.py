"""The worked examples that several tests share."""

import durabilitykit as dk

INPUTS = {
    "cover_mm": dk.LogNormal(40, cov=0.25),
    "rc65": dk.Normal(68, cov=0.30, clip=(0, None)),
    "exposure": "XC4",
    "bar_mm": 8,
    "tensile_mpa": dk.Normal(3, cov=0.25, clip=(0, None)),
    "icorr": dk.Normal(1.0, cov=0.20, clip=(0, None)),
    "model_factor": dk.Normal(1, cov=0.15, clip=(0, None)),
}
# By target life, from independent code: multi-start SLSQP, and 1e8 crude samples.
FORM_BETA = {1: 4.497, 3: 3.576, 5: 3.3114, 10: 3.0724, 25: 2.3534, 50: 1.4737, 100: 0.5069, 200: -0.4950}
TRUE_BETA = {3: 3.867, 5: 3.416, 10: 3.007, 25: 2.2264, 50: 1.3746, 100: 0.4292}

SEA = dict(cover_mm=50, diffusivity_m2_s=5e-12, ageing=0.4, surface=3, critical=0.6)
PROFILE = dict(depth_mm=30, age_years=20, diffusivity_m2_s=5e-12, ageing=0.4, surface=3)
AIR = dict(age_years=50, inverse_resistance=3000, humidity_percent=70)
MIX = dict(year=2100, scenario="RCP8.5", cement_kg_m3=300, water_cement=0.5)
QUICK = dict(samples=2**13, quasi=True)

R_S = {"r": dk.Normal(4, std=1), "s": dk.Normal(2, std=1)}


def margin(r, s):
    return r - s
