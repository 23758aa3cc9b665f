"""Women whose births follow a known broken line, and a grid search that shares no code with ours."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd

MONTHS = np.arange(1, 181)
FIRST_YEARS = [1946, 1951, 1956, 1961, 1966]
WITH_COHORT = {"first_birth": ["cohort"], "second_birth": ["cohort"]}


@dataclass(frozen=True)
class Line:
    """One entry per cohort. A joinpoint of infinity is one that the cohort does not have."""

    intercept: Any
    slopes: Any
    joinpoints: Any = ()

    def predictor(self, cohort: Any, years: Any) -> Any:
        slopes = np.reshape(self.slopes, (len(self.slopes), -1))[:, cohort, None]
        eta = np.reshape(self.intercept, -1)[cohort, None] + slopes[0] * years
        for j, joinpoint in enumerate(self.joinpoints):
            beyond = np.maximum(years - np.reshape(joinpoint, -1)[cohort, None], 0)
            eta = eta + (slopes[j + 1] - slopes[j]) * beyond
        return eta


def _across(first: float, last: float) -> Any:
    return np.linspace(first, last, 5)


# Slopes and joinpoints of Muggeo, Attanasio and Porcu (2009). The paper has no intercepts: these put the
# monthly hazard at the first joinpoint near 7% for first births and 1.5% for second ones.
PAPER = {
    "first_birth": Line(
        _across(-5.2, -4.4),
        [_across(3.372, 1.882), _across(-0.427, -0.238)],
        [[0.806, 0.819, 0.796, 0.851, 0.773]],
    ),
    "second_birth": Line(
        _across(-11.7, -22.8),
        [_across(6.755, 16.576), _across(0.072, 0.185), _across(-0.389, -0.069)],
        [[1.154, 1.129, 1.119, 1.124, 1.112], [4.981, 5.327, 5.071, 4.494, np.inf]],
    ),
}
ONE_COHORT = {
    "first_birth": Line(-5.0, [3.0, -0.2], [0.7]),
    "second_birth": Line(-9.0, [4.5, 0.3, -0.3], [1.1, 3.5]),
}


def simulate(
    women: int,
    truth: Mapping[str, Line] = ONE_COHORT,
    seed: int = 1,
    link: str = "logit",
    effect: Callable[[str, dict[str, Any]], Any] | None = None,
    youngest_followed: int | None = None,
) -> pd.DataFrame:
    """A survey in the standard layout, of five cohorts interviewed in 2010.

    `effect(stratum, facts)` is added to the predictor; `facts` broadcast to women × months.
    `youngest_followed` moves the last cohort's interviews to at most so many months after the union.
    """
    random = np.random.default_rng(seed)
    cohort = random.integers(5, size=women)
    birth = 12 * (1946 + 5 * cohort) + random.integers(60, size=women)
    union = birth + random.integers(18 * 12, 30 * 12, size=women)
    interview = np.full(women, 12 * 2010 + 5)
    if youngest_followed:
        early = union + random.integers(12, youngest_followed + 1, size=women)
        interview = np.where(cohort == 4, early, interview)
    edu = random.integers(1, 5, size=women)
    dates = {"birth": birth, "int": interview, "partn": union}

    start = union.astype(float)
    for name, (stratum, line) in zip(("ch1", "ch2"), truth.items(), strict=True):
        years = MONTHS / 12
        eta = line.predictor(cohort if np.ndim(line.intercept) else 0 * cohort, years)
        if effect:
            facts = {
                "cohort": cohort,
                "edu": edu,
                "late": union - birth >= 288,
                "began": np.nan_to_num(start) // 12,
            }
            eta = eta + effect(stratum, {key: value[:, None] for key, value in facts.items()} | {"t": years})
        rate = np.logaddexp(0, eta) if link == "logit" else np.exp(np.minimum(eta, 5))
        month = 1 + (rate.cumsum(axis=1) < random.exponential(size=(women, 1))).sum(axis=1)
        start = dates[name] = np.where((month <= 180) & (start + month <= interview), start + month, np.nan)

    columns = {"id": np.arange(women) + 1, "weight": 1.0, "sex": 2, "edu": edu}
    for name, months in dates.items():
        columns |= {f"y{name}": months // 12, f"m{name}": months % 12 + 1}
    return pd.DataFrame(columns)


def true_values(truth: Mapping[str, Line], baseline: pd.DataFrame) -> Any:
    """The truth for each row of a result's baseline."""
    scores = {label: score for score, label in enumerate(dict.fromkeys(baseline["cohort"]))}
    values = []
    for row in baseline.itertuples():
        line, kind = truth[row.stratum], row.parameter.rstrip("1234")
        by_cohort = (
            line.intercept if kind == "intercept" else getattr(line, f"{kind}s")[int(row.parameter[-1]) - 1]
        )
        values.append(np.reshape(by_cohort, -1)[scores[row.cohort]])
    return np.array(values)


def logit_deviances(designs: Any, at_risk: Any, events: Any) -> Any:
    """The deviance of each of a stack of designs, by plain Newton steps. Never below the true minimum."""
    eta = np.tile(np.log((events + 0.5) / (at_risk - events + 0.5)), (len(designs), 1))
    best = np.full(len(designs), np.inf)
    survivors = at_risk - events
    for _ in range(9):
        hazard = 1 / (1 + np.exp(-eta))
        weight = at_risk * hazard * (1 - hazard)
        across = designs.transpose(0, 2, 1)
        gram = (across * weight[:, None]) @ designs + 1e-9 * np.eye(designs.shape[2])
        target = across @ (weight * eta + events - at_risk * hazard)[:, :, None]
        eta = np.clip((designs @ np.linalg.solve(gram, target))[:, :, 0], -300, 30)
        best = np.minimum(best, -2 * (eta @ events - np.log1p(np.exp(eta)) @ at_risk))
    return best + 2 * sum(
        part @ np.log(np.where(part > 0, part / at_risk, 1)) for part in (events, survivors)
    )


def grid_deviance(risk_sets: pd.DataFrame, places: Any, count: int) -> float:
    """The lowest deviance over all ways to give each cohort `count` joinpoints among `places`, in months."""
    month, at_risk, events = (risk_sets[name].to_numpy(float) for name in ("month", "at_risk", "events"))
    score, labels = pd.factorize(risk_sets["cohort"])
    choices = np.array([c for c in combinations(places, count) if (np.diff(c) >= 2).all()])
    nodes = np.indices([len(choices)] * len(labels)).reshape(len(labels), -1).T
    lowest = np.inf
    for chunk in np.array_split(nodes, 1 + len(nodes) // 200):
        joinpoints = np.pad(choices[chunk][:, score], ((0, 0), (0, 0), (1, 0)))
        hinges = np.maximum(month[:, None] - joinpoints, 0) / 12
        trends = [hinges * score[:, None]] if len(labels) > 1 else []
        designs = np.concatenate([np.ones_like(hinges[:, :, :1]), hinges, *trends], axis=2)
        lowest = min(lowest, logit_deviances(designs, at_risk, events).min())
    return float(lowest)
