"""Hazards under which the published baselines come back (docs/reference/demonstration.md)."""

from functools import cache

import numpy as np
import pandas as pd

from maples.arrays import Floats
from maples.multistate.engine import live
from maples.resources import PUBLISHED
from maples.simulation import states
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
    names = states.level_names(ever_in_union=country == "italy")
    for (transition, covariate), curves in rows.groupby(["transition", "covariate"]):
        event = states.TRANSITIONS.index(transition)
        if covariate == "baseline":
            baseline[event, curves["age"]] = curves["value"]
        elif _is_used(country, str(transition), str(covariate)):
            risks[event] *= _risks_by_state(curves, names[covariate])
    if country != "italy":
        risks[states.MARRIAGES + states.BIRTHS] *= np.where(states.IN_UNION, 1, _OUTSIDE_A_UNION)
    return baseline, risks


def _is_used(country: str, transition: str, covariate: str) -> bool:
    if country != "italy":
        return covariate != "LIV"  # miscoded in the published tables
    return (transition, covariate) != ("TR11", "MAR")  # beside LIV, it would count a marriage twice


def _risks_by_state(curves: pd.DataFrame, level_names: list[tuple[str, ...]]) -> Floats:
    """Ages × states, from one covariate's curves. A state under none of their levels has the risk 1."""
    column, levels = pd.factorize(curves["level"])
    by_level = np.ones((AGES, len(levels) + 1))
    by_level[curves["age"], column] = curves["value"].clip(upper=_LARGEST_RISK)
    place = {level: number for number, level in enumerate(levels)}
    of_state = [next((place[name] for name in names if name in place), len(levels)) for names in level_names]
    return by_level[:, of_state]


@cache
def aligned_hazards(country: str, sex: str, oldest: int) -> Floats:
    """Transitions × ages × states.

    The published risks are not centred, so each hazard is scaled by age until its rate in a pilot is the
    baseline. The pilot gives only the exposure; expected events stand for its own, which are noisier.
    """
    baseline, risks = _published(country, sex)
    scale, rng = baseline.copy(), np.random.default_rng(0)
    for _ in range(_ROUNDS):
        education = rng.choice(4, _PILOT, p=education_shares(country, sex))
        pilot = Lives(scale[..., None] * risks, education, count_exposure=True)
        live(pilot, np.full(_PILOT, float(FIRST_AGE)), oldest + 2.0, rng)
        acting, counted = _years_at_risk(pilot.exposure(oldest + 2.0))
        _rescale(scale, baseline, acting * risks, counted)
    return np.asarray(scale[..., None] * risks)


def _years_at_risk(lived: Floats) -> tuple[Floats, Floats]:
    """Transitions × ages × states: the years in which each hazard acts, and those that the method counts.

    Neither holds the nine months after a birth. Only the method counts the wait after leaving home.
    """
    counted = np.repeat(lived.sum(axis=(2, 3))[None], len(states.TRANSITIONS), axis=0)
    counted[states.BIRTHS] = lived[..., 0].sum(axis=2)
    acting = counted.copy()
    acting[states.UNION_STARTS] = lived[:, :, 0].sum(axis=2)
    return acting, counted


def _rescale(scale: Floats, baseline: Floats, unscaled_events: Floats, counted: Floats) -> None:
    """Set `scale`, transitions × ages, so that expected events ÷ counted years is the baseline."""
    # Those that also count the events of others come last, when the scales of these are known.
    for event in sorted(range(len(scale)), key=lambda event: bool(states.ALSO_COUNTED[event])):
        at_risk = states.AT_RISK[event]
        wanted = baseline[event] * (counted[event] @ at_risk)
        for other in states.ALSO_COUNTED[event]:
            wanted -= scale[other] * (unscaled_events[other] @ at_risk)
        own = unscaled_events[event] @ at_risk
        np.divide(wanted, own, out=scale[event], where=own > 0)
        scale[event] = scale[event].clip(0, _LARGEST_SCALE * baseline[event])
