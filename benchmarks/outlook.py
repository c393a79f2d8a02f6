"""How often an outlook's interval holds the true life of seeded synthetic structures, beside a plain peer.

uv run python benchmarks/outlook.py [STRUCTURES OF EACH KIND]
"""

import sys
import time
import warnings
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy import special, stats

import durabilitykit as dk
from durabilitykit import datasets, lab

sys.path.insert(0, str(Path(__file__).resolve().parent.parent / "tests"))
from structures import AGEING, CRITICAL, MM2_YEAR, Zone, at_sea, building  # noqa: E402

EVEN, REAL, ROUGH = (0.25, 0.15), (0.69, 0.43), (1.0, 0.6)  # the spreads of ln D and ln Cs
SIDES = ("North", "South", "East", "West")


def salted(
    ages: tuple, rate: float, spreads: tuple, name: str = "K", surface: float = 2.5, cover: float = 60
) -> Zone:
    return Zone(name, ages, (rate, spreads[0]), (cover, 0.13), (surface, spreads[1]))


KINDS = {
    "sea: even, at 4 years": [salted((4,) * 5, 20, EVEN)],
    "sea: even, at 30": [salted((30,) * 15, 15, EVEN)],
    "sea: like a real bridge, at 18": [salted((18,) * 6, 12, REAL)],
    "sea: like a real bridge, at 12": [salted((12,) * 2, 12, REAL)],
    "sea: rougher than most, at 10": [salted((10,) * 4, 8, ROUGH)],
    "sea: at 6 and 16": [salted((6,) * 4 + (16,) * 4, 15, (0.4, 0.3))],
    "sea: old, at 45": [salted((45,) * 10, 35, (0.5, 0.3), cover=45)],
    "sea: two unnamed zones, at 14": [
        salted((14,) * 4, 18, EVEN, surface=3),
        salted((14,) * 4, 8, EVEN, surface=1.4),
    ],
    "sea: two named zones, at 15": [
        salted((15,) * 4, 18, (0.35, 0.2), "Splash", 3),
        salted((15,) * 4, 8, (0.35, 0.2), "Upper", 1.4),
    ],
    "sea: salt builds up for 15, at 3 and 7": [salted((3,) * 4 + (7,) * 4, 15, (0.35, 0.2))],
    "sea: salt builds up for 15, at 8 and 20": [salted((8,) * 4 + (20,) * 4, 15, (0.35, 0.2))],
    "air: at 8 years": [Zone("K", (8,) * 2, (3, 0.35), (30, 0.2))],
    "air: even, at 35": [Zone("K", (35,) * 4, (2.5, 0.2), (30, 0.15))],
    "air: uneven, at 55": [Zone("K", (55,) * 15, (2, 0.5), (30, 0.25))],
    "air: at 15 and 30": [Zone("K", (15,) * 3 + (30,) * 3, (3, 0.35), (35, 0.2))],
    "air: two named sides, at 38": [
        Zone("North", (38,) * 5, (2.8, 0.3), (22, 0.15)),
        Zone("South", (38,) * 5, (1.6, 0.3), (40, 0.15)),
    ],
    "sea: three like places, at 15": [salted((15,) * 3, 12, (0.35, 0.25), name) for name in SIDES[:3]],
    "air: four like places, at 35": [Zone(name, (35,) * 3, (2.5, 0.3), (30, 0.15)) for name in SIDES],
    "air: an even and a rough place, at 35": [
        Zone("North", (35,) * 8, (2.5, 0.15), (30, 0.15)),
        Zone("South", (35,) * 4, (2.5, 0.6), (30, 0.15)),
    ],
}
_DRAWS, _SPOTS = 300, 600


def _peer_lognormal(values: Any, rng: Any, usual: float = 0, weight: int = 0) -> np.ndarray:
    logs = np.log(values).to_numpy()
    squares = len(logs) * logs.var() + weight * usual**2
    spread = np.sqrt(squares / rng.chisquare(len(logs) - 1 + weight, (_DRAWS, 1)))
    return np.exp(
        rng.normal(logs.mean(), spread / np.sqrt(len(logs))) + spread * rng.normal(size=(_DRAWS, _SPOTS))
    )


def _peer_at_sea(cores: pd.DataFrame, cover: np.ndarray, rng: Any) -> np.ndarray:
    now, freedom = cores["age_years"].max(), 3 + len(cores) - 1

    def posterior(n: float) -> tuple[np.ndarray, np.ndarray]:
        today = cores["diffusivity_m2_s"].to_numpy() * (cores["age_years"].to_numpy() / now) ** n
        logs = np.log([today * MM2_YEAR, cores["surface"].to_numpy()])
        return logs.mean(axis=1), (len(cores) - 1) * np.cov(logs) + 3 * np.diag(np.square(REAL))

    tried = AGEING.rvs(_DRAWS, random_state=rng)
    weights = special.softmax([-freedom / 2 * np.log(np.linalg.det(posterior(n)[1])) for n in tried])
    lives = []
    for n, own_cover in zip(rng.choice(tried, _DRAWS, p=weights), cover, strict=True):
        mean, scale = posterior(n)
        covariance = stats.invwishart.rvs(freedom, scale, random_state=rng)
        mean = rng.multivariate_normal(mean, covariance / len(cores))
        rate, surface = np.exp(rng.multivariate_normal(mean, covariance, _SPOTS).T)
        z = special.erfcinv(np.minimum(CRITICAL[:_SPOTS] / surface, 1 - 1e-9))
        lives.append(now * ((own_cover / 2 / z) ** 2 / (rate * now)) ** (1 / (1 - n)))
    return np.array(lives)


def peer(cores: pd.DataFrame, covers: pd.DataFrame, rng: Any) -> np.ndarray:
    """The 5 and 95 % lives by the plain conjugate model, with each place by itself."""
    lives = []
    for place, own in cores.groupby(cores["specimen"].str.split().str[0]):
        bars = covers[covers["specimen"] == place] if "specimen" in covers else covers
        cover = _peer_lognormal(bars["cover_mm"], rng)
        if "surface" in own:
            lives.append(_peer_at_sea(own, cover, rng))
        else:
            lives.append(
                (cover / _peer_lognormal(own["depth_mm"] / np.sqrt(own["time_years"]), rng, 0.35, 3)) ** 2
            )
    return np.percentile(np.percentile(np.hstack(lives), 10, axis=1), [5, 95])


def trials(kind: str, count: int) -> pd.DataFrame:
    warnings.simplefilter("ignore")
    rows = []
    for seed in range(count):
        rng = np.random.default_rng([list(KINDS).index(kind), seed])
        if kind.startswith("sea"):
            law = {"build_up": 15} if "builds up" in kind else {}
            slices, covers, truth = at_sea(KINDS[kind], rng, AGEING.rvs(random_state=rng), **law)
            cores, method = lab.fit_chloride_profile(slices).query("problem == ''"), lab.chloride_outlook
        else:
            (cores, covers, truth), method = building(KINDS[kind], rng), lab.carbonation_outlook
        start = time.perf_counter()
        outlook = method(cores, covers)
        middle = time.perf_counter()
        peers = peer(cores, covers, rng)
        low, high = np.add(outlook.interval, outlook.age_years)
        rows.append(
            {
                "holds": low <= truth <= high,
                "below": truth < low,
                "ratio": (outlook.years_left + outlook.age_years) / truth,
                "width": high / low,
                "wider": high / low / (peers[1] / peers[0]),
                "seconds": middle - start,
                "time ratio": (middle - start) / (time.perf_counter() - middle),
                "builds up": "that rises" in str(outlook),
            }
        )
    return pd.DataFrame(rows)


def tower(cores: int, count: int) -> str:
    """A few of a real tower's depths, against the life that all fifty give under an invented cover."""
    rng, cover = np.random.default_rng(cores), dk.LogNormal(30, cov=0.2)
    depths = datasets.load("measurements/tower_depths").assign(time_years=42)
    covers = dk.sample(lambda cover: cover, {"cover": cover}, samples=2**12, quasi=True)
    truth = np.quantile(42 * (covers[:, None] / depths["depth_mm"].to_numpy()) ** 2, 0.1)
    outlooks = [lab.carbonation_outlook(depths.sample(cores, random_state=rng), cover) for _ in range(count)]
    low, high, median = 42 + np.transpose([(*each.interval, each.years_left) for each in outlooks])
    shares = f"{100 * np.mean((low <= truth) & (truth <= high)):.0f} % | {100 * np.mean(truth < low):.0f} %"
    sizes = f"{np.median(median) / truth:.2f} | {np.median(high / low):.1f}"
    return f"| a real tower, at 42 | {cores} | {shares} | {sizes} | |"


if __name__ == "__main__":
    count = int(sys.argv[1]) if len(sys.argv) > 1 else 200
    with ProcessPoolExecutor(2) as pool:
        results = dict(zip(KINDS, pool.map(trials, KINDS, [count] * len(KINDS)), strict=True))
    print("| Kind | Cores | Holds the truth | Truth below | Median over truth | Width | Over the peer's |")
    print("|---" + "|--:" * 6 + "|")
    for kind, found in results.items():
        cores, usual = sum(len(zone.ages) for zone in KINDS[kind]), found.median()
        cells = [f"{100 * found[name].mean():.0f} %" for name in ("holds", "below")]
        cells += [f"{usual['ratio']:.2f}", f"{usual['width']:.1f}", f"{usual['wider']:.2f}"]
        print(f"| {kind} | {cores} | {' | '.join(cells)} |")
    for cores in (3, 10):
        print(tower(cores, count))
    every = pd.concat(results)
    print(f"\nOver all, {every['holds'].mean():.1%} hold.")
    print(f"An answer takes {every['seconds'].median():.3f} s, and {every['seconds'].max():.2f} s at most.")
    print(f"That is {every['time ratio'].median():.2f} of the peer's time.")
    seen = every["builds up"].groupby(level=0).mean()
    print("A build-up was seen in:", seen[seen > 0].to_dict())
