"""An explorer for any life model, in one call."""

from __future__ import annotations

import textwrap
import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator
from matplotlib.transforms import blended_transform_factory
from scipy import special

from .._checks import Floats, number, sample_count
from ..reliability import draws, guards
from ..reliability.calls import takes
from ..reliability.correlation import in_place_of
from ..reliability.design import fractile_ranks
from ..reliability.particles import independent_draws
from ..reliability.problem import Inputs, Model, Problem, require_model_and_inputs
from ..reliability.results import Estimate
from ..reliability.sampling import binomial_interval
from ..reliability.scipy_laws import as_variable
from .controls import Choice, Slider, as_text, refuse_fixed_values
from .figures import COLOURS, beta_curve, target
from .picture import Picture
from .sliders import Explorer

_POINTS = 9  # along the axis
_LINE, _PRESENT = COLOURS[6], COLOURS[3]


def _is_bundle(name: str, control: Slider | Choice, inputs: Inputs) -> bool:
    """Whether each option of a menu is a dict of inputs, as where a cement sets both D and n."""
    if name in inputs or not isinstance(control, Choice) or not control._by_name:
        return False
    options = control._by_name.values()
    return all(isinstance(o, Mapping) and all(isinstance(key, str) for key in o) for o in options)


def _moved(inputs: Inputs, controls: dict[str, Slider | Choice], settings: dict[str, Any]) -> dict[str, Any]:
    """The inputs at these settings. Bundles go first, so that a slider can move a mean that they set.

    A menu changes what an input is, and not what it is correlated with.
    """
    moved = dict(inputs)
    bundles = [name for name, control in controls.items() if _is_bundle(name, control, inputs)]
    for name in bundles + [name for name in controls if name not in bundles]:
        value, by_name = settings[name], getattr(controls[name], "_by_name", None)
        value = by_name[value] if by_name else value
        variable = as_variable(moved.get(name))
        if name in bundles:
            moved |= {key: in_place_of(moved.get(key), each) for key, each in value.items()}
        elif variable is not None and isinstance(value, int | float | np.number):
            moved[name] = variable._moved_to(float(value))
        else:
            moved[name] = in_place_of(moved.get(name), value)
    return moved


def _stops(control: Slider | Choice) -> list[Any]:
    """The values of a control at which the design life is computed."""
    if isinstance(control, Choice):
        return control._entries
    # Lives go with powers of most inputs, so a range of positive values bends most at its low end.
    spaced = np.geomspace if control.high > 2 * control.low > 0 else np.linspace
    wanted = (spaced(control.low, control.high, _POINTS) - control.low) / control.step
    most_steps = int((control.high - control.low) / control.step + 1e-9)
    steps = np.unique(wanted.round().clip(0, most_steps))  # stops of the slider, so whole stays whole
    inner = control.low + control.step * steps[:-1]
    return [control._handed(stop) for stop in (*inner, control.high)]


def _years(life: float, more_digits: int = 0) -> str:
    if life == np.inf:
        return "unlimited"
    return f"{life:,.{more_digits}f}" if life >= 20 else f"{life:.{2 + more_digits}g}"


def _life_in_words(shortest: float, life: float, longest: float) -> str:
    """With a digit or two more where the interval's ends would read alike; past that it says nothing."""
    for digits in range(3):
        low, high = _years(shortest, digits), _years(longest, digits)
        if low != high:
            return f"{_years(life, digits)} years (95 % sampling interval {low} to {high})"
    return "unlimited" if life == np.inf else f"{_years(life)} years"


class _Study:
    """The lives at any settings of the controls, always from the same random numbers."""

    def __init__(self, model: Model, inputs: Inputs, controls: dict[str, Any], samples: int) -> None:
        self.model, self.inputs, self.controls, self.samples = model, inputs, controls, samples
        self.worth: float = samples  # fewer, with updated inputs
        self._numbers: dict[tuple[str, ...], Floats] = {}

    def lives(self, settings: dict[str, Any], samples: int) -> Floats:
        """Sorted."""
        build = guards.checked if samples == self.samples else Problem  # once a move is enough
        problem = build(self.model, _moved(self.inputs, self.controls, settings))
        if problem.cases > 1:
            raise ValueError(
                f"sweep shows one case at a time, but {', '.join(problem.swept)} is an array; "
                "give it one value, and a Slider or a Choice"
            )
        self.worth = independent_draws(problem.variables, self.samples)
        names = tuple(problem.names)
        if names not in self._numbers:
            self._numbers[names] = draws.whole(problem.names, self.samples, 0, quasi=True)
        return np.sort(problem.outputs(self._numbers[names][..., :samples], 0))

    def along(self, name: str, settings: dict[str, Any], beta: float) -> Floats:
        """The design life at each stop of one control, from an eighth of the samples if 100 of them fail."""
        samples = min(self.samples, max(self.samples // 8, int(100 / special.ndtr(-abs(beta)))))
        rank = fractile_ranks(np.asarray(beta), samples)
        stops = _stops(self.controls[name])
        return np.array([self.lives(settings | {name: at}, samples)[rank] for at in stops])


def _tick_words(stops: list[Any]) -> list[str]:
    wrap = textwrap.TextWrapper(48 // len(stops) + 1, break_long_words=False, break_on_hyphens=False)
    return [wrap.fill(as_text(stop)).replace("$", r"\$") for stop in stops]


def _draw_design_lives(ax: Axes, control: Slider | Choice, lives: Floats, value: Any, life: float) -> None:
    """lives: at each stop. value, life: at the present settings, which is the more precise point."""
    stops = _stops(control)
    style: dict[str, Any] = {}
    if isinstance(control, Choice):
        x, here = np.arange(len(stops), dtype=float), stops.index(value)
        lives[here] = life
        style = {"linestyle": "", "marker": "o"}
        ax.set_xticks(x, _tick_words(stops))
        ax.set_xlim(-0.5, len(stops) - 0.5)
    else:
        others = ~np.isclose(stops, value, atol=0)
        x, here = np.array(stops)[others], value
        place = x.searchsorted(value)
        x, lives = np.insert(x.astype(float), place, value), np.insert(lives[others], place, life)
        ax.xaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10]))
        ax.xaxis.set_major_formatter("{x:g}")
        ax.set_xlim(control.low, control.high)
    ax.set_xlabel(control.label, parse_math=False)
    # Lives run over many decades, so they may leave the panel: add_artist does not widen it.
    ax.add_artist(Line2D(x, lives, color=_LINE, label="_design life", **style))
    ax.add_artist(
        Line2D([here], [life], color=_PRESENT, marker="o", ms=8, ls="", label="present design life")
    )
    low, high = ax.get_ylim()
    for beyond, edge, marker in ((lives < low, 0.02, "v"), (lives > high, 0.98, "^")):
        edges, upright = np.full(beyond.sum(), edge), blended_transform_factory(ax.transData, ax.transAxes)
        ax.add_artist(Line2D(x[beyond], edges, ls="", marker=marker, color=_LINE, transform=upright))


def _beta_reach(curve: Estimate, target_index: float) -> tuple[float, float]:
    """Limits that hold a curve, its bounds and the target, at halves of a unit."""
    low, high = curve.beta_interval
    drawn = np.where(curve.beta == np.inf, low, np.where(curve.beta == -np.inf, high, curve.beta))
    drawn = np.append(drawn, target_index)
    return np.floor(2 * drawn.min() - 0.2) / 2, np.ceil(2 * drawn.max() + 0.2) / 2


def _checked_controls(model: Model, inputs: Inputs, sliders: dict[str, Slider | Choice]) -> dict[str, str]:
    """The name of each control, by its label."""
    require_model_and_inputs(model, inputs)
    if not sliders:
        raise ValueError("sweep needs a Slider for at least one input, as in cover_mm=display.Slider(...)")
    refuse_fixed_values(sliders)
    for name, control in sliders.items():
        if name not in inputs and not _is_bundle(name, control, inputs) and not takes(model, name):
            raise ValueError(f"{name} is not an input of the model; the inputs are {', '.join(inputs)}")
    by_label = {control.label: name for name, control in sliders.items()}
    if len(by_label) < len(sliders):
        raise ValueError("two controls have the same label; the reader could not tell them apart")
    return by_label


def sweep(
    model: Model,
    inputs: Inputs,
    *,
    threshold: float | Slider,
    beta: float | Slider = 1.5,
    samples: int = 2**14,
    **sliders: Slider | Choice,
) -> Explorer:
    """Reliability against age, and the design life against whichever input the reader picks.

    model: a function of keyword arguments that returns a life in years, element by element.
    inputs: its arguments by name: numbers or random variables.
    threshold: the target life in years, or a Slider for it.
    beta: the target reliability index, or a Slider for it.
    samples: the number of draws for the present settings; the other points along the axis get an eighth. They
        are quasi-random, so the caption's interval errs wide. More are more precise, and slower.
    sliders: a control for each input that it names. For a random input it moves the mean, which keeps its
        `cov` or `std`. A Choice may name its values, [("none", set()), ("one coat", {0})]. Under a name of
        your own they may be dicts of inputs: `cement=Choice("Cement", [("CEM I", {...}), ...])`.

    Returns the explorer. Its buttons pin the curves, reset the controls and export what is shown, and it does
    the same from code: `pin()`, `unpin()`, `reset()`, `settings`, `to_frame()` and `figure()`.
    """
    by_label = _checked_controls(model, inputs, sliders)
    guards.warn_if_high_is_bad(model)
    if isinstance(beta, Slider) and "beta" in inputs:
        raise ValueError("beta= is the target index here; rename the model's input to give it a slider")
    targets = {"threshold": threshold, "beta": beta}
    fixed = {name: value for name, value in targets.items() if not isinstance(value, Slider)}
    for name, value in fixed.items():
        number(name, value, 0 if name == "threshold" else -np.inf, above=True)
    study = _Study(model, dict(inputs), sliders, sample_count(samples))
    last_age = threshold.high if isinstance(threshold, Slider) else 2 * threshold
    ages = np.linspace(0, last_age, 101)[1:]

    def estimate(lives: Floats, age: Any) -> Estimate:
        pf = lives.searchsorted(age, side="right") / len(lives)
        return Estimate(pf, binomial_interval(pf * study.worth, study.worth), age, len(lives))

    def show(left: Axes, right: Axes, **values: Any) -> str:
        values |= fixed
        settings = {name: values[name] for name in sliders}
        goal, index = values["threshold"], values["beta"]
        name = by_label[values["along the axis"]] if len(sliders) > 1 else next(iter(sliders))
        lives = study.lives(settings, study.samples)
        rank = int(fractile_ranks(np.asarray(index), len(lives)))
        spread = int(np.ceil(1.96 * np.sqrt((rank + 1) * (len(lives) - rank) / study.worth)))
        shortest, life, longest = lives.take([rank - spread, rank, rank + spread], mode="clip")

        beta_curve(left, ages, estimate(lives, ages), color=_LINE, label="_reliability index")
        if life <= last_age:
            left.plot(life, index, "o", color=_PRESENT, ms=8, label="_design life")
        target(left, index, "target index")
        left.axvline(goal, color="0.25", linestyle=":", linewidth=1.2, label="target life")
        along = study.along(name, settings, index)
        _draw_design_lives(right, sliders[name], along, settings[name], life)
        right.axhline(goal, color="0.25", linestyle=":", linewidth=1.2, label="target life")
        return (
            f"Design life at β = {index:.3g}: {_life_in_words(shortest, life, longest)}. "
            f"β at {goal:g} years: {estimate(lives, goal).beta_text}"
        )

    start = {name: control._start for name, control in sliders.items()}
    with warnings.catch_warnings(action="ignore"):  # the caption will show them
        curve = estimate(study.lives(start, study.samples), ages)
    reach = _beta_reach(curve, beta.value if isinstance(beta, Slider) else beta)
    left = dict(xlabel="Age (years)", ylabel="Reliability index β (–)", xlim=(0, last_age), ylim=reach)
    right = dict(
        ylabel="Design life (years)", yscale="log", xlim=(0, 1), ylim=(last_age / 100, last_age * 10)
    )
    controls: dict[str, Any] = sliders | {name: value for name, value in targets.items() if name not in fixed}
    if len(sliders) > 1:
        controls = {"along the axis": Choice("Along the axis", by_label)} | controls
    return Explorer(Picture(show, (left, right)), controls)
