"""Hazards under which the published baselines come back (docs/demonstration.md)."""

from functools import cache

import numpy as np
import pandas as pd

from maples.arrays import Floats
from maples.resources import PUBLISHED
from maples.simulation import states
from maples.simulation.engine import live
from maples.simulation.lives import AGES, FIRST_AGE, Lives
from maples.survey.layout import EDUCATION

_LARGEST_RISK = 5
_OUTSIDE_A_UNION = 0.2
_PILOT, _ROUNDS = 5000, 3
_LARGEST_SCALE = 20


@cache
def _table(name: str) -> pd.DataFrame:
    return pd.read_csv(PUBLISHED / f"{name}.csv")


def education_shares(country: str, sex: str) -> Floats:
    rows = _table("events").query("country == @country and sex == @sex and transition == 'TR1'")
    events = rows.groupby("level")[["int1", "int2", "int3"]].sum().sum(axis=1)[list(EDUCATION)]
    return np.asarray(events / events.sum())


def _published(country: str, sex: str) -> tuple[Floats, Floats]:
    """The baselines as transitions × ages, and the products of relative risks with states as a third axis."""
    baseline = np.zeros((len(states.TRANSITIONS), AGES))
    risks = np.repeat(states.OPEN[:, None, :], AGES, axis=1).astype(np.float64)
    rows = _table("profiles").query("country == @country and sex == @sex and age < @AGES")
    names = states.level_names(unions_end=country != "italy")
    for (transition, covariate), curves in rows.groupby(["transition", "covariate"]):
        event = states.TRANSITIONS.index(transition)
        if covariate == "baseline":
            baseline[event, curves["age"]] = curves["value"]
        # Outside Italy the published LIV is miscoded. With it, Italy's MAR would count a marriage twice.
        elif (covariate != "LIV") if country != "italy" else (transition, covariate) != ("TR11", "MAR"):
            column, levels = pd.factorize(curves["level"])
            values = np.ones((AGES, len(levels) + 1))
            values[curves["age"], column] = curves["value"].clip(upper=_LARGEST_RISK)
            place = {level: number for number, level in enumerate(levels)}
            risks[event] *= values[
                :, [next((place[n] for n in own if n in place), -1) for own in names[covariate]]
            ]
    if country != "italy":
        risks[states.MARRIAGES + states.BIRTHS] *= np.where(states.IN_UNION, 1, _OUTSIDE_A_UNION)
    return baseline, risks


@cache
def aligned_hazards(country: str, sex: str, oldest: int) -> Floats:
    """Transitions × ages × states.

    The published risks are not centred, so each hazard is scaled by age until its rate in a pilot is the
    baseline. The pilot gives only the exposure; expected events stand for its own, which are noisier.
    """
    baseline, risks = _published(country, sex)
    scale, rng = baseline.copy(), np.random.default_rng(0)
    for _ in range(_ROUNDS):
        pilot = Lives(scale[..., None] * risks, rng.choice(4, _PILOT, p=education_shares(country, sex)), True)
        live(pilot, np.full(_PILOT, float(FIRST_AGE)), oldest + 2.0, rng)
        lived = pilot.exposure(oldest + 2.0)
        acting = np.repeat(lived.sum(axis=(2, 3))[None], len(risks), axis=0)
        counted = acting.copy()
        acting[states.MARRIAGES + states.UNIONS] = lived[:, :, 0].sum(axis=2)
        acting[states.BIRTHS] = counted[states.BIRTHS] = lived[..., 0].sum(axis=2)
        unscaled = acting * risks
        for event in sorted(range(len(risks)), key=states.ALSO_COUNTED.__contains__):
            at_risk = states.AT_RISK[event]
            wanted, own = baseline[event] * (counted[event] @ at_risk), unscaled[event] @ at_risk
            for other in states.ALSO_COUNTED.get(event, ()):
                wanted -= scale[other] * (unscaled[other] @ at_risk)
            np.divide(wanted, own, out=scale[event], where=own > 0)
            scale[event] = scale[event].clip(0, _LARGEST_SCALE * baseline[event])
    return np.asarray(scale[..., None] * risks)
