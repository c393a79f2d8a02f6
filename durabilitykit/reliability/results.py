"""What the reliability methods return. Each field has the broadcast shape of inputs and threshold."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from scipy import special

from .. import _html
from .._checks import Values


def reliability_index(pf: Values) -> Values:
    """β = −Φ⁻¹(pf)."""
    return 0.0 - special.ndtri(pf)


def _frame(swept: dict[str, Values], results: dict[str, Values]) -> pd.DataFrame:
    """Swept inputs, then results; an input named like a result keeps a column of its own."""
    columns = {f"input_{k}" if k in results else k: v for k, v in swept.items()} | results
    shape = np.shape(results["beta"])
    return pd.DataFrame({name: np.broadcast_to(value, shape).ravel() for name, value in columns.items()})


def _as_text(table: pd.DataFrame) -> str:
    return table.to_string(index=False, float_format="{:.4g}".format, max_rows=20)


def _as_html(table: pd.DataFrame, note: str) -> str:
    """At most 20 rows, evenly spaced, so that a long curve shows its course and not just its ends."""
    notes = [note]
    if len(table) > 20:
        notes.append(f"20 of {len(table)} rows are shown; to_frame() has them all.")
        table = table.iloc[np.linspace(0, len(table) - 1, 20).round().astype(int)]
    shown = table.map(lambda value: f"{value:.4g}" if isinstance(value, float) else value)
    return _html.table(shown, notes, index=False)


@dataclass(frozen=True, repr=False)
class Estimate:
    """A failure probability from sampling. `interval` holds its 95 % bounds, (low, high)."""

    pf: Values
    interval: tuple[Values, Values]
    threshold: Values
    samples: int
    _swept: dict[str, Values] = field(default_factory=dict)

    @property
    def beta(self) -> Values:
        """The reliability index; infinite where no sample failed, or every one did."""
        return reliability_index(self.pf)

    @property
    def beta_interval(self) -> tuple[Values, Values]:
        """95 % bounds on β, (low, high)."""
        return reliability_index(self.interval[1]), reliability_index(self.interval[0])

    @property
    def beta_text(self) -> Values:
        """β to two decimals, or its bound ("> 4.48") where the sample gives no more than that.

        That is where the rarer outcome's interval spans a factor of four, as with fewer than ten of them.
        """

        def text(beta: float, low: float, high: float) -> str:
            if beta == np.inf or (low > 0 and special.ndtr(-low) > 4 * special.ndtr(-high)):
                return f"> {low:.2f}"
            if beta == -np.inf or (high < 0 and special.ndtr(high) > 4 * special.ndtr(low)):
                return f"< {high:.2f}"
            return f"{beta:.2f}"

        with np.errstate(invalid="ignore"):
            return np.vectorize(text, otypes=[object])(self.beta, *self.beta_interval)[()]

    def to_frame(self) -> pd.DataFrame:
        """One row per point: swept inputs, threshold, pf with its bounds, and β."""
        results = {"threshold": self.threshold, "pf": self.pf, "pf_low": self.interval[0]}
        results |= {"pf_high": self.interval[1], "beta": self.beta, "beta_text": self.beta_text}
        return _frame(self._swept, results)

    def __repr__(self) -> str:
        return _as_text(self.to_frame().drop(columns="beta").rename(columns={"beta_text": "beta"}))

    def _repr_html_(self) -> str:
        words = {"pf_low": "pf, lower bound", "pf_high": "pf, upper bound", "beta_text": "β"}
        table = self.to_frame().drop(columns="beta").rename(columns=words)
        return _as_html(table, f"From {self.samples:,} samples, with 95 % bounds.")


@dataclass(frozen=True, repr=False)
class FormResult:
    """The result of `form`; NaN at each point where `converged` is false.

    design_point: by input name, its value in the likeliest combination on the limit.
    alpha: by input name, the sensitivity factor, signed as in EN 1990: positive for a
        resistance, negative for an action. The squares add up to one. With correlated inputs it is the
        slope along the input's own normal score with the others held, scaled likewise.
    """

    beta: Values
    converged: Values
    design_point: dict[str, Values]
    alpha: dict[str, Values]
    threshold: Values
    _swept: dict[str, Values] = field(default_factory=dict)
    _method = "FORM"

    @property
    def pf(self) -> Values:
        """Φ(−β): exact only where the limit is flat in standard normal space."""
        return special.ndtr(-self.beta)

    def to_frame(self) -> pd.DataFrame:
        """One row per point: swept inputs, threshold, pf, β, then design values and factors by input."""
        results = {"threshold": self.threshold, "pf": self.pf, "beta": self.beta, "converged": self.converged}
        results |= {f"design_{name}": value for name, value in self.design_point.items()}
        results |= {f"alpha_{name}": value for name, value in self.alpha.items()}
        return _frame(self._swept, results)

    def __repr__(self) -> str:
        return _as_text(self.to_frame().loc[:, :"converged"])

    def _repr_html_(self) -> str:
        table = self.to_frame().loc[:, :"converged"].rename(columns={"beta": "β"})
        if len(table) > 1:
            return _as_html(
                table, f"By {self._method}; to_frame() adds the design values and sensitivity factors."
            )
        alpha = [np.ravel(value)[0] for value in self.alpha.values()]
        factors = {
            "input": list(self.alpha),
            "design value": [np.ravel(value)[0] for value in self.design_point.values()],
            "α": [f"{value:z.2f}" for value in alpha],
            "α²": [f"{value**2:.2f}" for value in alpha],
        }
        signs = "α is positive for a resistance, and negative for an action."
        return _as_html(table, f"By {self._method}.") + _as_html(pd.DataFrame(factors), signs)


@dataclass(frozen=True, repr=False)
class SormResult(FormResult):
    """The result of `sorm`. `beta` and `pf` are corrected; `design_point` and `alpha` are FORM's."""

    first_order_beta: Values = np.nan
    _method = "SORM"
