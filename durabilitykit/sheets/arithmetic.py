"""What numbers say of one another, whatever their headings."""

import re
from collections.abc import Collection

import numpy as np

STATISTICS = frozenset(["mean", "median", "spread", "least", "greatest", "count", "total"])


def counts(numbers: np.ndarray) -> bool:
    """Whether numbers run 1, 2, 3 or 0, 500, 1000, as indices and coordinates do."""
    steps = np.diff(numbers)
    if len(numbers) < 2 or not np.isfinite(numbers).all() or not steps[0]:
        return False
    return bool(np.allclose(steps, steps[0]) and np.abs(numbers).min() <= abs(steps[0]))


def is_numbering(numbers: np.ndarray) -> bool:
    """Whether they count beyond chance: any two numbers are evenly spaced, so two must start 1, 2 or at 0."""
    return counts(numbers) and (len(numbers) > 2 or numbers[0] == 0 or list(numbers) == [1, 2])


def only_numbered(names: list[str]) -> bool:
    """Whether the numbers in names just count them, as in d1, d2; and are no values, as in C25, C40."""
    texts = re.findall(r"\d[\d.,]*\s*%?", "|".join(names))
    if not all(text.strip().isdigit() for text in texts):
        return False
    numbers = set(map(int, texts))
    return not numbers or max(numbers) - min(numbers) <= len(names)


def is_statistic(value: float, numbers: np.ndarray, claims: Collection[str]) -> bool:
    """Whether a value is, to its last digit, a statistic of the numbers, of one of the kinds claimed."""
    numbers = numbers[np.isfinite(numbers)]
    if len(numbers) < 2:
        return False
    mean = numbers.mean()
    spread = numbers.std(ddof=1)
    count = len(numbers)
    variation = spread / (mean or 1)
    statistics = {
        "mean": [mean],
        "median": [np.median(numbers)],
        "spread": [spread, numbers.std(), spread / count**0.5, variation, 100 * variation],
        "wide spread": [np.ptp(numbers), spread**2],  # as large as a reading, so only where claimed
        "least": [numbers.min()],
        "greatest": [numbers.max()],
        "count": [count],
        "total": [numbers.sum(), count, mean],
    }
    rounding = 0.5 / 10 ** len(f"{value:.12g}".partition(".")[2])
    misses = [abs(each - value) for claim in claims for each in statistics.get(claim, ())]
    return any(miss <= min(rounding, 0.1 * abs(value)) + 1e-9 for miss in misses)


def could_be(value: float, numbers: np.ndarray, claims: Collection[str]) -> bool:
    """Whether it could be such a statistic of numbers like these. Other claims cannot be checked."""
    low, high = np.fmin.reduce(numbers, initial=np.nan), np.fmax.reduce(numbers, initial=np.nan)
    outside = value < 0.95 * low or value > 1.05 * high
    cannot = {
        "mean": outside,
        "median": outside,
        "spread": value > low / 2,
        "least": value > low,
        "greatest": value < high,
    }
    return not all(cannot.get(claim) for claim in claims)


def follows(pairs: list[tuple[float, np.ndarray]]) -> bool:
    """Whether values mostly lie close to one series of readings beside them, for its size and its spread."""
    for series in np.transpose([readings for _, readings in pairs]):
        is_read = np.isfinite(series)
        misses = np.abs([value for value, _ in pairs] - series)[is_read]
        if len(misses) > 2 and np.median(misses) < min(series[is_read].mean() / 5, series[is_read].std() / 4):
            return True
    return False
