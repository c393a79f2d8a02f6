"""A first look at a random variable or a result, in one call."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from scipy import special

from ..lab.fits.base import Fit
from ..lab.outlooks.result import Outlook
from ..reliability.particles import Updated
from ..reliability.results import Estimate, FormResult
from ..reliability.scipy_laws import as_variable
from ..reliability.variables import Variable
from . import figures, outlooks
from .fits import fit_figure
from .headings import argument, axis_label

_BETA = "Reliability index β (–)"
_MOST_STEMS = 30


def _mark_mean(ax: Axes, mean: float) -> None:
    ax.axvline(mean, color="0.25", linestyle=":", linewidth=1.2, label="mean")
    ax.set_ylabel("Probability density")
    ax.set_ylim(bottom=0, auto=None)


def _outcomes(ax: Axes, values: np.ndarray, counts: np.ndarray) -> None:
    """A stem for each of a few values, and a histogram of many."""
    if len(values) <= _MOST_STEMS:
        ax.stem(values, counts / counts.sum(), basefmt=" ")
        ax.set_ylabel("Probability (–)")
        ax.set_ylim(bottom=0, auto=None)
        return
    # Each bin takes equally many steps of rounded values, or the bins would look like a comb.
    step = np.diff(values).min()
    width = step * np.ceil(np.ptp(values) / 40 / step)
    edges = np.arange(values[0] - step / 2, values[-1] + width, width)
    ax.stairs(np.histogram(values, edges, weights=counts, density=True)[0], edges, fill=True, alpha=0.7)
    _mark_mean(ax, np.average(values, weights=counts))


def _density(ax: Axes, variable: Variable) -> None:
    if np.prod(variable._shape()) > 1:
        raise ValueError("plot draws one random variable, not an array of them; pass a dict of single ones")
    if variable._is_discrete:
        _outcomes(ax, *np.unique(variable._quantiles(), return_counts=True))
        return
    u = np.linspace(-3.5, 3.5, 2801)
    x = np.ravel(variable._at(u))
    shares, widths = np.diff(special.ndtr(u)), np.diff(x)
    values, repeats = np.unique(x, return_counts=True)
    # Some values have a probability of their own: the bounds of a clip.
    cells = np.diff(special.ndtr((u[1:] + u[:-1]) / 2), prepend=0, append=1)
    lumps = {value: cells[x == value].sum() for value in values[repeats > 1]}
    if len(values) == 1:  # no spread
        _outcomes(ax, values, repeats)
        return
    smooth = ~np.isin(x[1:], list(lumps)) & ~np.isin(x[:-1], list(lumps))
    middle, density = (x[1:] + x[:-1])[smooth] / 2, shares[smooth] / widths[smooth]
    (line,) = ax.plot(middle, density)
    ax.fill_between(middle, density, color=line.get_color(), alpha=0.15, linewidth=0)
    for value, share in lumps.items():
        if share >= 5e-4:
            ax.axvline(value, color=figures.COLOURS[3], label=f"{100 * share:.2g} % held at {value:g}")
    _mark_mean(ax, np.ravel(variable.mean)[0])


def _before_and_after(ax: Axes, variable: Updated) -> None:
    before = variable.prior._quantiles(), "prior", "0.7"
    after = variable.values, "posterior", figures.COLOURS[0]
    for values, label, colour in (before, after):
        bins = np.histogram_bin_edges(values, 40, tuple(np.percentile(values, [0.1, 99.9])))
        density = np.histogram(values, bins)[0] / len(values) / np.diff(bins)
        ax.stairs(density, bins, fill=True, color=colour, alpha=0.7, label=label)
    ax.set(ylabel="Probability density")


def _setting(name: str, value: Any) -> str:
    if isinstance(value, str) or not np.isreal(value):
        return str(value)
    words, unit = argument(name)
    return f"{words} = {value:.4g} {unit}".rstrip()


def _curves(ax: Axes, result: Estimate | FormResult, label: str | None) -> None:
    """β along the thresholds, or else along the last swept input; one curve for each other case."""
    shape = np.shape(result.beta)
    if not np.prod(shape) > 1:
        raise ValueError("one point makes no curve: give many thresholds, as in threshold=range(1, 101)")
    varied = {"threshold": result.threshold} | dict(reversed(result._swept.items()))
    varied = {name: np.broadcast_to(values, shape) for name, values in varied.items()}
    varied = {name: values for name, values in varied.items() if (values != values.flat[0]).any()}
    name, x = next(iter(varied.items()), ("case", np.arange(np.prod(shape)).reshape(shape)))
    along = max(axis for axis in range(len(shape)) if (x != x.take([0], axis)).any())
    for others in np.ndindex(shape[:along] + shape[along + 1 :]):
        line = (*others[:along], slice(None), *others[along:])
        held = {k: v[line][0] for k, v in varied.items() if (v[line] == v[line][0]).all()}
        words = [_setting(*each) for each in held.items()]
        order = np.argsort(x[line], kind="stable")
        at = (*others[:along], order, *others[along:])
        style: dict[str, Any] = {"label": ", ".join(filter(None, [label, *words])) or None}
        style |= {"marker": "o"} if shape[along] < 8 else {}
        if isinstance(result, Estimate):
            figures.beta_curve(ax, x[at], result, at, **style)
        else:
            ax.plot(x[at], result.beta[at], **style)
    ax.set(xlabel="Age (years)" if name == "threshold" and x.min() >= 0 else axis_label(name), ylabel=_BETA)


def _bars(ax: Axes, table: pd.DataFrame, xlabel: str) -> None:
    table = table.loc[table.iloc[:, -1].abs().sort_values().index]
    height = 0.8 / table.shape[1]
    for i, (name, values) in enumerate(table.items()):
        places = np.arange(len(table)) + 0.4 - (i + 0.5) * height
        bars = ax.barh(places, values, height, label=str(name) if table.shape[1] > 1 else None)
        ax.bar_label(bars, [f"{value:z.2f}".replace("-", "−") for value in values], padding=3, fontsize=9)
    ax.set_yticks(range(len(table)), [argument(str(name))[0] for name in table.index], parse_math=False)
    ax.axvline(0, color="0.25", linewidth=1)
    ax.set(xlabel=xlabel, xmargin=0.12)


def _factors(ax: Axes, alpha: dict[str, Any]) -> None:
    factors = {name: np.ravel(value)[0] for name, value in alpha.items()}
    _bars(ax, pd.DataFrame({"α": factors}), "Sensitivity factor α (–); positive for a resistance")


def _histogram(ax: Axes, samples: dict[str | None, Any], threshold: float | None) -> None:
    if any(patch.get_gid() == figures.OURS for patch in ax.patches):
        raise ValueError("this panel has a sample already, with other bins; give both in one dict, by name")
    for lives in samples.values():
        if lives.size < 2 or np.isnan(lives).any() or not np.isfinite(lives).any():
            raise ValueError("a sample needs two numbers or more, some of them finite, and no NaN")
    finite = np.concatenate([lives[np.isfinite(lives)] for lives in samples.values()])
    positive = finite[finite > 0]
    # Lives span decades; a margin, which may be negative, does not.
    is_life = finite.min() >= 0
    decades = is_life and len(positive) > 1 and np.percentile(positive, 99) > 10 * np.percentile(positive, 1)
    ends = [0.1, 99.9] if len(finite) > 1000 else [0, 100]
    low, high = np.percentile(positive if decades else finite, ends)
    if decades:
        high = min(high, 1e4 * np.percentile(positive, 5))
    if threshold is not None and (threshold > 0 or not decades):
        low, high = min(low, threshold), max(high, threshold)
    count = int(np.clip(np.sqrt(len(finite) / len(samples)), 8, 70))
    bins = np.geomspace(low, high, count) if decades else np.histogram_bin_edges([low, high], count)
    for name, lives in samples.items():
        words = [] if threshold is None else [f"{100 * np.mean(lives <= threshold):.3g} % fail"]
        if (outside := np.mean((lives < bins[0]) | (lives > bins[-1]))) >= 0.005:
            words.append(f"{100 * outside:.2g} % off the axis")
        label = ": ".join(filter(None, [name, ", ".join(words)])) or None
        shares = 100 * np.histogram(lives, bins)[0] / len(lives)
        ax.stairs(shares, bins, fill=len(samples) == 1, linewidth=1.8, label=label, gid=figures.OURS)
    if threshold is not None:
        ax.axvline(threshold, color="0.25", linestyle="--", linewidth=1, label=f"target: {threshold:g}")
    ax.set(xlabel="Life (years)" if is_life else "Output of the model")
    ax.set(ylabel="Share per bin (%)", xscale="log" if decades else "linear")
    figures.plain_log_ticks(ax)


def _samples(named: dict[str | None, Any]) -> dict[str | None, Any]:
    """Each case of a sweep as a sample of its own."""
    samples = {}
    for name, values in named.items():
        try:
            array = np.asarray(values, dtype=float)
        except (TypeError, ValueError):
            array = np.asarray(np.nan)
        if array.ndim == 0:
            raise ValueError(
                f"plot cannot draw a {type(values).__name__}; it draws random variables, samples, fits, "
                "outlooks and the results of the reliability methods"
            )
        cases = array.reshape(-1, array.shape[-1])
        for number, lives in enumerate(cases, 1):
            samples[name if len(cases) == 1 else f"{name or 'case'} {number}"] = lives
    return samples


@contextmanager
def _beside_the_readers_own(ax: Axes) -> Iterator[None]:
    """The panel keeps its labels, and a legend that is the reader's. Any other legend is renewed."""
    texts = {label: (label.get_text(), label.get_parse_math()) for label in (ax.xaxis.label, ax.yaxis.label)}
    own_entries = ax.get_legend_handles_labels()[1]
    before = ax.get_legend()
    parsed = {text.get_text(): text.get_parse_math() for text in before.get_texts()} if before else {}
    yield
    for label, (words, parse_math) in texts.items():
        if words:
            label.set(text=words, parse_math=parse_math)
    handles, labels = ax.get_legend_handles_labels()
    if labels and (not before or before.get_gid() == figures.OURS):
        entries = dict(zip(labels, handles, strict=True))
        legend = ax.legend(entries.values(), entries.keys())
        legend.set_gid(figures.OURS)
        for text in legend.get_texts():  # a name that was given to `plot` stays text
            text.set_parse_math(parsed.get(text.get_text(), text.get_text() in own_entries))


def plot(
    what: Any,
    ax: Axes | None = None,
    *,
    threshold: float | None = None,
    beta: float | None = None,
    **axes: Any,
) -> Figure:
    """Draw a random variable, a reliability curve, sensitivity factors or a sample of lives.

    what: a random variable, or a dict of inputs (each random one gets a panel); the result of a reliability
        method (for `form` at one point, its factors α); the table from `sobol`; the array from `sample`; a
        fit; or an outlook. An updated input is drawn against its prior. A dict of curves, samples or fits by
        name is drawn together.
    ax: a panel of your own to draw in. A fit, or a dict of several inputs, takes more than one.
    threshold: a target life to mark on a sample, in the sample's unit.
    beta: a target index to mark on a curve.
    axes: options for `Axes.set`, such as `title`, or `xlabel` where the output is no life in years.

    Returns the figure.
    """
    named: dict[Any, Any] = {None: what}
    if isinstance(what, Mapping):
        named = {str(name): value for name, value in what.items()}
    if not named:
        raise ValueError("there is nothing to draw: the dict is empty")
    is_table_of_fits = isinstance(what, pd.DataFrame) and "fits" in what.attrs
    is_fit = is_table_of_fits or all(isinstance(value, Fit) for value in named.values())
    variables = {name: v for name, value in named.items() if (v := as_variable(value)) is not None}
    if ax is not None:
        if not isinstance(ax, Axes):
            raise ValueError(f"ax must be one panel of a figure, not a {type(ax).__name__}")
        if is_fit or len(variables) > 1:
            raise ValueError(
                f"this takes {2 if is_fit else len(variables)} panels, and ax is one; leave it out"
            )
        with _beside_the_readers_own(ax):
            _draw([ax], what, named, variables, threshold, beta)
        ax.set(**axes)
        return figures.shown_once(ax.figure.figure)  # the whole figure, also of a subfigure
    if is_fit:
        figure = fit_figure(what)
        figure.axes[0].set(**axes)
        return figure
    figure, panels = figures.panels(*[{}] * max(len(variables), 1))
    try:
        _draw(panels, what, named, variables, threshold, beta)
        for panel in panels:
            panel.set(**axes)
        figures.finish(figure)
    except Exception:
        plt.close(figure)
        raise
    return figure


def _draw(panels: list[Axes], what: Any, named: Any, variables: Any, threshold: Any, beta: Any) -> None:
    ax = panels[0]
    if variables:
        for ax, (name, variable) in zip(panels, variables.items(), strict=True):
            ax.set_xlabel(axis_label(name or "value"), parse_math=False)
            if isinstance(variable, Updated):
                _before_and_after(ax, variable)
            else:
                _density(ax, variable)
    elif isinstance(what, Outlook):
        outlooks.draw(ax, what)
    elif isinstance(what, pd.DataFrame) and {"first_order", "total"} <= set(what):
        words = {"first_order": "first order: by itself", "total": "total: with interactions"}
        _bars(ax, what[list(words)].rename(columns=words), "Sobol index (–)")
    elif isinstance(what, FormResult) and np.size(what.beta) == 1:
        _factors(ax, what.alpha)
    elif all(isinstance(value, Estimate | FormResult) for value in named.values()):
        for name, result in named.items():
            _curves(ax, result, name)
        if beta is not None:
            figures.target(ax, beta)
    elif isinstance(what, Mapping) and _are_factors(named):
        _factors(ax, named)
    else:
        _histogram(ax, _samples(dict(what.items()) if isinstance(what, pd.DataFrame) else named), threshold)


def _are_factors(named: dict[str, Any]) -> bool:
    single = all(np.size(value) == 1 and np.asarray(value).dtype.kind == "f" for value in named.values())
    return single and bool(np.isclose(sum(np.ravel(value)[0] ** 2 for value in named.values()), 1, atol=0.01))
