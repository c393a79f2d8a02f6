"""Evidence as an update took it in: what it says, and how it carries over to the next update."""

import inspect
import itertools
from collections import Counter
from typing import Any

import numpy as np

from .. import _doubts
from . import draws
from .dependence import joints_in
from .evidence import Evidence, Readings
from .particles import Cloud
from .problem import Inputs
from .scipy_laws import variables_in

_TRIALS = 16
_ONE_CALL = "give all the evidence in one call, as in update(prior, covers, cores)"


class Finding:
    """Evidence with the inputs that its model got.

    says: each statement that it makes, as (what was seen, what the model gives there for a few fixed draws).
        A cell that is run again makes new functions and arrays, but the same statements.
    """

    def __init__(self, evidence: Evidence, inputs: Inputs) -> None:
        self.evidence = evidence
        self.problem = problem = evidence.problem(inputs)
        scores = zip(problem.names, draws.whole(problem.names, _TRIALS, 0), strict=True)
        trials = {name: problem.variables[name]._at(u) for name, u in scores}
        seen = evidence.seen()
        outputs = np.broadcast_to(problem.given(trials, slice(None), _TRIALS), (len(seen), _TRIALS))
        rounded = [row.tobytes() for row in _rounded(outputs)]
        self.says = Counter(zip(seen, rounded, strict=True))

    def repeats(self, other: "Finding") -> bool:
        """Whether the two say the same, with the same errors."""
        errors = [sorted(getattr(finding.evidence, "spread", ())) for finding in (self, other)]
        return self.says == other.says and errors[0] == errors[1]


def _rounded(values: Any) -> Any:
    """To seven digits, whatever their size."""
    mantissas, exponents = np.frexp(values)
    return np.ldexp(mantissas.round(7), exponents)


def refuse_repeats(earlier: list[Finding], new: list[Finding]) -> None:
    """Readings count once. A bound may be repeated, which changes nothing."""
    for one, other in [*itertools.product(earlier, new), *itertools.combinations(new, 2)]:
        if not isinstance(one.evidence, Readings) or not isinstance(other.evidence, Readings):
            continue
        fewer, more = sorted((one, other), key=lambda finding: finding.says.total())
        # In one call, two single readings may well be equal.
        is_no_chance = one in earlier or one.evidence is other.evidence or one.says.total() > 1
        if one.says == other.says and is_no_chance:
            raise ValueError(
                "the same readings were given twice, here or in an earlier update. If you ran this cell "
                "again, update the first inputs, under another name: known = update(prior, ...). If they are "
                "new readings that happen to be equal, put old and new into one measured(...)"
            )
        values = [Counter(finding.evidence.seen()) for finding in (fewer, more)]
        is_a_part = fewer.says <= more.says or (values[0] <= values[1] and values[0].total() > 2)
        if is_a_part and (one in earlier or fewer.says.total() > 1):
            _doubts.warn(
                "all the readings of one piece of evidence stand in another too, and are counted twice. If "
                f"they are the same readings, start from the first inputs and {_ONE_CALL}"
            )


def before_any_update(inputs: Inputs) -> tuple[dict[str, Any], list[Finding]]:
    """The first priors, and the findings that have gone into the inputs since."""
    priors, findings = dict(inputs), []
    for cloud, holders in joints_in(variables_in(inputs), Cloud):
        changed = [name for name, held in holders.items() if held != [name] or inputs[name].is_moved]
        if changed:
            raise ValueError(
                f"{', '.join(changed)} changed after an earlier update, or was renamed; change the first "
                f"inputs instead, and {_ONE_CALL}"
            )
        if cloud.findings is None:
            raise ValueError(
                "the earlier evidence was lost in pickling, as its model is a lambda or a local function; "
                f"start from the first inputs, and {_ONE_CALL}"
            )
        priors |= cloud.priors
        findings += cloud.findings
    return priors, findings


def carried_over(finding: Finding, priors: Inputs) -> Finding:
    """An earlier finding, for which a constant that has since been made random is random too."""
    problem = finding.problem
    named = inspect.signature(problem.model).parameters
    constants = {
        name: value
        for name, value in finding.evidence.arguments(priors).items()
        if name not in problem.variables and (name in problem.inputs or name in named)
    }
    now_random = variables_in(constants)
    for name, value in constants.items():
        then = problem.inputs[name] if name in problem.inputs else named[name].default
        if name not in now_random and value is not then and not np.array_equal(value, then):
            _doubts.warn(
                f"{name} has changed since an earlier update, whose evidence keeps {name} = {then!r}. If it "
                f"holds for that evidence too, start from the first inputs and {_ONE_CALL}; if not, give it "
                f"with the new evidence alone, as in measured(..., {name}=...)"
            )
    return Finding(finding.evidence, problem.inputs | now_random) if now_random else finding
