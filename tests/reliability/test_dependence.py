"""Inputs keep their meaning however they are renamed, copied, merged, moved and updated."""

import copy
import inspect
import pickle
import re
from collections import Counter

import numpy as np
import pytest

import durabilitykit as dk
from durabilitykit import display

pytestmark = pytest.mark.filterwarnings("error")
PRIOR = {"a": dk.Normal(0, std=1), "b": dk.Normal(0, std=1)}
PAIR = dk.correlate({"a": dk.Normal(10, std=1), "b": dk.Normal(5, std=1)}, {("a", "b"): -0.8})
COPIES = [copy.copy, copy.deepcopy, lambda value: pickle.loads(pickle.dumps(value))]


def moments(inputs, **weights):
    """The mean and the spread of a weighted sum."""
    draws = dk.sample(
        lambda **x: sum(w * x[k] for k, w in weights.items()), inputs, samples=2**13, quasi=True
    )
    return draws.mean(), draws.std()


def read_a(value, std=1):
    return dk.measured(lambda a: a, value, std=std)


def a_plus_b(a, b):
    return a + b


@pytest.mark.parametrize("duplicate", COPIES)
def test_a_pair_survives_renaming_and_copying(duplicate):
    renamed = {"R": duplicate(PAIR["a"]), "S": duplicate(PAIR["b"])}
    assert dk.form(lambda R, S: R - S, renamed).beta == pytest.approx(5 / 3.6**0.5)
    swapped = {"b": duplicate(PAIR["a"]), "a": duplicate(PAIR["b"])}
    assert dk.form(lambda a, b: b - a, swapped).beta == pytest.approx(5 / 3.6**0.5)


def test_a_renamed_input_that_loses_its_partner_says_so_and_the_advice_works():
    inputs = {"R": dk.Normal(10, std=1), "S": PAIR["b"]}
    with pytest.warns(UserWarning, match="lost its partner"):
        moments(inputs, R=1)
    for rho in (0, -0.8):
        spread = moments(dk.correlate(inputs, {("R", "S"): rho}), R=1, S=-1)[1]
        assert spread == pytest.approx((2 - 2 * rho) ** 0.5, rel=0.01)
    with pytest.raises(ValueError, match="once for each pair"):
        moments(PAIR | {"c": PAIR["a"], "d": PAIR["b"]}, a=1)


@pytest.mark.parametrize("duplicate", COPIES)
@pytest.mark.parametrize("model", [a_plus_b, lambda a, b: a + b])
def test_updated_inputs_survive_copying_one_by_one(duplicate, model):
    known = dk.update(PRIOR, dk.measured(model, 1, std=0.1))
    copied = {name.upper(): duplicate(variable) for name, variable in known.items()}
    assert moments(copied, A=1, B=1)[1] == pytest.approx(0.0998, rel=0.04)


def test_two_updates_merge_into_one():
    of_a, of_b = dk.update(PRIOR, read_a(-2, 0.3)), dk.update(PRIOR, dk.measured(lambda b: b, -2, std=0.3))
    in_place = copy.copy(of_a)
    in_place |= of_b
    for merged in (of_a | of_b, dict(of_a) | of_b, of_a | dict(of_b), of_a | (of_b | {"k": 1}), in_place):
        assert moments(merged, a=1, b=1)[0] == pytest.approx(-4 / 1.09, abs=0.02)
    assert (of_a | PRIOR) == PRIOR  # priors by themselves still replace
    with pytest.raises(ValueError, match="different priors for a"):
        of_a | dk.update({"a": dk.Normal(1, std=1)}, read_a(0))


def test_readings_count_once_whatever_objects_hold_them():
    known = dk.update(PRIOR, read_a([1, 0.5, 0.2]))
    for again in (
        read_a([1, 0.5, 0.2]),
        read_a([0.2, 1, 0.5], std=2),
        dk.measured(lambda a, b: a, [1, 0.5, 0.2], std=1),
    ):
        with pytest.raises(ValueError, match="twice"):
            dk.update(known, again)
    for overlapping in (read_a([1, 0.5, 0.2, 0.7]), dk.measured(a_plus_b, [1, 0.5, 0.2], std=1)):
        with pytest.warns(UserWarning, match="counted twice"):
            dk.update(known, overlapping)
    with pytest.raises(ValueError, match="twice"):
        dk.update(dk.update(PRIOR, read_a(1)), read_a(1))
    assert dk.update(PRIOR, read_a(1), read_a(1))["a"].mean == pytest.approx(2 / 3, abs=0.03)
    assert dk.update(dk.update(PRIOR, read_a(1)), dk.measured(lambda b: b, 1, std=1))["b"].std < 0.75


@pytest.mark.parametrize("constants", [{"bias": 0}, {}])
def test_a_constant_that_is_made_random_is_so_for_the_earlier_evidence(constants):
    known = dk.update(PRIOR | constants, dk.measured(lambda a, bias=0: a + bias, 1, std=1))
    other = dk.measured(lambda b: b, 1, std=1)
    assert dk.update(known | {"bias": dk.Normal(0, std=3)}, other)["a"].mean == pytest.approx(
        1 / 11, abs=0.04
    )
    with pytest.warns(UserWarning, match="keeps bias = 0"):
        dk.update(known | {"bias": 2}, other)


def test_a_menu_that_replaces_both_of_a_pair_keeps_their_correlation():
    options = {"new": {"a": dk.Normal(20, std=1), "b": dk.Normal(5, std=1)}, "old": {}}
    explorer = display.sweep(
        lambda a, b: a - b, PAIR, threshold=10, beta=1, mix=display.Choice("Mix", options)
    )
    shown = explorer.to_frame().set_index("curve").loc["present design life", "y"]
    assert shown == pytest.approx(15 - 3.6**0.5, abs=0.02)


@pytest.mark.parametrize(
    "cover",
    [
        dk.LogNormal(40, std=10),
        dk.LogNormal(40, cov=0.2),
        dk.Normal(40, std=8),
        dk.Normal(40, cov=0.2),
        dk.Beta(40, std=10, lower=20, upper=90),
    ],
)
def test_empty_evidence_moves_no_required_value(cover):
    def needed(inputs):
        search = {"beta": 1.5, "threshold": 55, "between": (30, 85), "samples": 2**15, "quasi": True}
        return dk.required_value(lambda cover: cover, inputs, "cover", **search)

    known = dk.update({"cover": cover}, dk.survived(lambda cover: cover, threshold=-1e3))
    assert needed(known) == pytest.approx(needed({"cover": cover}), rel=0.015)


class Sum:
    """A weighted sum of inputs, as a model that can be pickled."""

    def __init__(self, weights):
        self.weights = weights

    def __call__(self, **inputs):
        return sum(weight * inputs[name] for name, weight in self.weights.items())


class Chain:
    """Three normal inputs, beside what they should mean: their covariance, and the readings so far."""

    def __init__(self, seed):
        self.rng = np.random.default_rng(seed)
        self.names, self.covariance, self.readings = ["a", "b", "c"], np.eye(3), {}
        self.inputs = {name: dk.Normal(0, std=1) for name in self.names}
        self.earlier = []  # (inputs, readings) under the present names and priors

    def evidence(self, row, value):
        weights = {name: weight for name, weight in zip(self.names, row, strict=True) if weight}
        model = Sum(weights)
        model.__signature__ = inspect.Signature([inspect.Parameter(name, 3) for name in weights])
        return dk.measured(model, value, std=0.7)

    def correlate(self):
        (i, j), rho = self.rng.choice(3, 2, replace=False), self.rng.uniform(-0.45, 0.45)
        self.inputs = dk.correlate(self.inputs, {(self.names[i], self.names[j]): rho})
        self.covariance[i, j] = self.covariance[j, i] = rho
        self.earlier = []

    def rename(self):
        new = [str(name) for name in self.rng.choice(list("abcxy"), 3, replace=False)]
        self.inputs = {name: self.inputs[old] for old, name in zip(self.names, new, strict=True)}
        self.names, self.earlier = new, []

    def duplicate(self):
        how = COPIES[self.rng.integers(3)]
        self.inputs = {name: how(variable) for name, variable in self.inputs.items()}

    def new_reading(self):
        row = self.rng.permutation([1, self.rng.integers(-1, 2), 0])
        return {self.rng.uniform(-0.8, 0.8): row}

    def update(self, reading=None):
        ((value, row),) = (reading or self.new_reading()).items()
        self.earlier.append((self.inputs, self.readings))
        self.inputs = dk.update(self.inputs, self.evidence(row, value), samples=3000)
        self.readings = self.readings | {value: row}

    def repeat(self):
        self.update(dict(list(self.readings.items())[-1:]))

    def merge(self):
        """With another update of any earlier state."""
        inputs, readings = [*self.earlier, (self.inputs, self.readings)][
            self.rng.integers(len(self.earlier) + 1)
        ]
        ((value, row),) = self.new_reading().items()
        branch = dk.update(inputs, self.evidence(row, value), samples=3000)
        self.inputs = self.inputs | branch
        self.readings = self.readings | readings | {value: row}

    def closed_form(self, weights):
        rows, values = np.reshape(list(self.readings.values()), (-1, 3)), np.array(list(self.readings))
        covariance = np.linalg.inv(np.linalg.inv(self.covariance) + rows.T @ rows / 0.7**2)
        return weights @ covariance @ rows.T @ values / 0.7**2, np.sqrt(weights @ covariance @ weights)


def test_random_chains_give_the_closed_form_or_a_message():
    done = Counter()
    for seed in range(80):
        chain = Chain(seed)
        for step in chain.rng.choice(["correlate", "rename", "duplicate", "update", "repeat", "merge"], 5):
            try:
                getattr(chain, step)()
            except ValueError as message:  # then the inputs are as they were
                assert re.search("before updating|in one call|twice", str(message))
                done["refused"] += 1
                continue
            done[step] += 1
            weights = chain.rng.choice([-1, 1], 3)
            mean, spread = chain.closed_form(weights)
            found = moments(chain.inputs, **dict(zip(chain.names, weights, strict=True)))
            assert found == pytest.approx((mean, spread), abs=0.1 * spread), (seed, step)
    assert min(done.values()) >= 15 and done["refused"] < done.total() / 3
