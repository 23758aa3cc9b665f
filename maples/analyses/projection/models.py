"""One multistate model for each sex and level of education, whose rates follow the state.

Relative risks were each measured against the survey's mix of states, and those of marriage and of living with
a partner overlap. Multiplied as they are, they give a cohort far too many births. So at each age one factor
scales a transition's rates in all states, until the cohort as a whole has the rate of its sex and education.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from maples.analyses.projection.rates import ProjectionRates
from maples.arrays import Floats, Ints
from maples.multistate.indicators import LEVELS
from maples.multistate.integrator import Way, follow
from maples.multistate.states import CHANGES, LIFE_TRANSITIONS, LifeState, Move, state_space
from maples.options import ALL, SEXES
from maples.survey.layout import PREGNANCY_MONTHS

_HIGHEST_RATE = 5
"""As in the life table."""
_STEPS = 48
"""In a year, as in the life table."""
_ROUNDS, _PASSES = 2, 6
"""How often a year is lived through to find its factors, and how often these are raised in each."""
_WITHOUT_UNION_ENDS = 2
"""The code of LIV where `partner` means ever in a union."""


@dataclass(frozen=True, eq=False)
class MultistateModel:
    sex: str
    education: str
    states: Sequence[LifeState]
    """Lives begin in the first."""
    moves: Sequence[Move]
    curve_of_move: Ints
    """Each move's row of `rates`. Moves share one where their covariates have the same levels."""
    curves: Sequence[tuple[str, tuple[str, ...]]]
    """For each row of `rates`, its transition and its levels."""
    age: Ints
    rates: Floats
    """Curves × ages."""
    cpa: Mapping[str, bool]
    """By transition."""


def education_levels(rates: Sequence[ProjectionRates]) -> list[str]:
    """`all`, and the levels as the survey gives them."""
    found = {
        level
        for each in rates
        if each.profile and "EDU" in each.profile.fit["covariates"]
        for level in each.profile.fit["covariates"]["EDU"]["groups"]
    }
    return [ALL, *(level for level in LEVELS if level in found)]


def multistate_models(rates: Sequence[ProjectionRates]) -> list[MultistateModel]:
    known = [each for each in rates if each.transition in LIFE_TRANSITIONS]
    return [
        model
        for sex in SEXES
        for model in _models_of_sex(
            {each.transition: each for each in known if each.sex == sex}, education_levels(known)
        )
    ]


def _models_of_sex(rates: Mapping[str, ProjectionRates], levels: Sequence[str]) -> list[MultistateModel]:
    states, moves = state_space(rates)
    if not moves:
        return []
    used = {move.transition: rates[move.transition] for move in moves}
    age = np.arange(
        min(each.age[0] for each in used.values()), max(each.age[-1] for each in used.values()) + 1
    )

    def by_age(transition: str, chosen: Mapping[str, str]) -> Floats:
        rate = np.zeros(len(age))
        rate[used[transition].age - age[0]] = used[transition].of(chosen)
        return rate

    keys = [(move.transition, _levels_of(move.origin, used[move.transition])) for move in moves]
    curves = list(dict.fromkeys(keys))
    curve_of_move = np.array([curves.index(key) for key in keys])
    unaligned = [[by_age(name, {"EDU": level, **dict(own)}) for name, own in curves] for level in levels]
    targets = [[by_age(name, {"EDU": level}) for name in used] for level in levels]
    aligner = _Aligner(states, moves, list(used), [name for name, _ in curves], curve_of_move)
    aligned = aligner.aligned(np.array(unaligned), np.minimum(targets, _HIGHEST_RATE))

    named = [(name, tuple(level for _, level in own)) for name, own in curves]
    cpa = {name: each.baseline.cpa for name, each in used.items()}
    return [
        MultistateModel(
            next(iter(used.values())).sex, level, states, moves, curve_of_move, named, age, own, cpa
        )
        for level, own in zip(levels, aligned, strict=True)
    ]


def _levels_of(state: LifeState, rates: ProjectionRates) -> tuple[tuple[str, str], ...]:
    """The state's fitted group in each covariate that the profile kept."""
    covariates = rates.profile.fit["covariates"] if rates.profile else {}
    found = []
    for name in ("MAR", "CHI", "LIV"):
        if name in covariates:
            about = covariates[name]
            candidates = state.levels(name, ever_in_union=about["code"] == _WITHOUT_UNION_ENDS)
            known = [level for level in candidates if level in rates.levels(name)]
            found += [(name, about["groups"].get(level, level)) for level in known[:1]]
    return tuple(found)


class _Aligner:
    """Follows the cohorts of one sex year by year. Every array's first axis is the level of education."""

    def __init__(
        self,
        states: Sequence[LifeState],
        moves: Sequence[Move],
        transitions: Sequence[str],
        transition_of_curve: Sequence[str],
        curve_of_move: Ints,
    ) -> None:
        place = {state: number for number, state in enumerate(states)}
        self._states, self._curve_of_move = len(states), curve_of_move
        self._transition_of_curve = [transitions.index(name) for name in transition_of_curve]
        self._origin = np.array([place[move.origin] for move in moves])
        self._destination = np.array([place[move.destination] for move in moves])
        single = np.eye(len(states))
        self._effect = single[self._destination] - single[self._origin]
        """Moves × states: −1 for the state that it leaves, and 1 for the one that it enters."""
        self._at_risk = np.array([[state.at_risk(name) for name in transitions] for state in states], float)
        self._own = np.array([[move.transition == name for name in transitions] for move in moves], float)
        self._by_others = (
            np.array([[move.counts_in(name) for name in transitions] for move in moves]) - self._own
        )
        changes = [CHANGES[name] for name in transitions]
        self._waits = np.array([[each.waits_after(birth) for each in changes] for birth in changes], float)

    def aligned(self, rates: Floats, targets: Floats) -> Floats:
        """`rates` are levels × curves × ages, and `targets` levels × transitions × ages."""
        aligned = np.zeros_like(rates)
        present = np.zeros((len(rates), self._states))
        present[:, 0] = 1
        last_year = np.zeros(targets.shape[:2])
        for age in range(rates.shape[-1]):
            own, target = rates[..., age], targets[..., age]
            scaled = target[:, self._transition_of_curve]  # a first guess: the same in every state
            for _ in range(_ROUNDS):
                years, _ = self._one_year(present, scaled)
                scaled = self._scaled(own, years, self._wanted(target, scaled, years, last_year))
            years, present = self._one_year(present, scaled)
            aligned[..., age], last_year = scaled, self._flows(years, scaled) @ self._own
        return aligned

    def _flows(self, years: Floats, rates: Floats) -> Floats:
        return years[:, self._origin] * rates[:, self._curve_of_move]

    def _wanted(self, target: Floats, scaled: Floats, years: Floats, last_year: Floats) -> Floats:
        """The events that each transition's own moves should give in this year."""
        flows = self._flows(years, scaled)
        # Time within nine months of a birth is no exposure. Of births spread evenly over a year, the part
        # gap² / 2 of a year falls into the next.
        gap = PREGNANCY_MONTHS / 12
        waiting = ((gap - gap**2 / 2) * (flows @ self._own) + gap**2 / 2 * last_year) @ self._waits
        exposure = np.maximum(years @ self._at_risk - waiting, 0)
        # Marriages and their ends supply some unions and separations: the rest is left, and never below 0.
        return np.asarray(np.maximum(target * exposure - flows @ self._by_others, 0))

    def _scaled(self, rates: Floats, years: Floats, wanted: Floats) -> Floats:
        """Where a state's rate reaches the highest, the other states make up the rest."""
        for _ in range(_PASSES):
            events = self._flows(years, rates) @ self._own
            factor = np.divide(wanted, events, out=np.ones_like(wanted), where=events > 1e-30)
            rates = rates * factor[:, self._transition_of_curve]
            if rates.max() <= _HIGHEST_RATE:
                break
            rates = np.minimum(rates, _HIGHEST_RATE)
        return rates

    def _one_year(self, present: Floats, rates: Floats) -> tuple[Floats, Floats]:
        """The person-years in each state, by the trapezoid rule, and the shares at the year's end."""
        hazards = np.repeat(rates.T[..., None] / _STEPS, _STEPS, axis=-1)
        ways = map(Way, self._origin, self._destination, (hazards[curve] for curve in self._curve_of_move))
        flows = follow(list(ways), dict(enumerate(present.T[..., None])))
        change = np.stack(flows, axis=-1) @ self._effect
        years = present + (change.cumsum(axis=1) - change / 2).mean(axis=1)
        return np.maximum(years, 0), np.maximum(present + change.sum(axis=1), 0)
