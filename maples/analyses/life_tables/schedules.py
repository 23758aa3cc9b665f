"""Profiles → the schedules of each level of education, with draws that err together as the survey does."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np
from scipy import sparse

from maples.analyses.life_tables.stretches import DRAWS, CountedProfile, Stretch, stretches_of
from maples.estimation.draws import draw_coefficients, generator
from maples.multistate.indicators import ONLY_COMPETES
from maples.multistate.rates import Schedule
from maples.survey.design import Design


def schedules_by_level(
    profiles: Mapping[str, CountedProfile], levels: Iterable[str], earliest_age: int, seed: int
) -> Iterator[tuple[str, dict[str, Schedule]]]:
    """One sex's schedules for each level. Without rates of its own, a level has those of everyone."""
    everyone = {name: stretches_of(counted, [], earliest_age, seed) for name, counted in profiles.items()}
    for level in levels:
        stretches = []
        for name, counted in profiles.items():
            members = members_of(counted, level)
            stretches += stretches_of(counted, members, earliest_age, seed) if members else everyone[name]
        yield level, _schedules(profiles, stretches, seed)


def members_of(counted: CountedProfile, level: str) -> list[str]:
    """The levels whose counts give this level's rates. Empty if it has the rates of everyone."""
    if counted.profile.fit["transition"] == ONLY_COMPETES and level not in counted.groups:
        return [level] if level in set(counted.counts.matrix.get("EDU", ())) else []
    return counted.members(level)


def _schedules(
    profiles: Mapping[str, CountedProfile], stretches: Sequence[Stretch], seed: int
) -> dict[str, Schedule]:
    if not stretches:
        return {}
    design = next(iter(profiles.values())).counts.design
    stretches = _drawn_together(stretches, design, generator(seed, "life table"))
    by_name = {name: [each for each in stretches if each.transition == name] for name in profiles}
    return {name: _joined(own, profiles[name].options.cpa) for name, own in by_name.items() if own}


def _joined(stretches: Sequence[Stretch], cpa: bool) -> Schedule:
    age = np.concatenate([stretch.age for stretch in stretches])
    order = age.argsort()
    by_quarter = np.concatenate([stretch.rate for stretch in stretches])[order]
    errors = np.concatenate([stretch.errors for stretch in stretches], axis=1)[:, order]
    rate = by_quarter.mean(axis=1, keepdims=True)
    shape = np.divide(by_quarter, rate, out=np.ones_like(by_quarter), where=rate > 0)
    return Schedule(age[order], rate[:, 0], cpa, errors, shape)


def _drawn_together(stretches: Sequence[Stretch], design: Design, rng: np.random.Generator) -> list[Stretch]:
    """Pair up the draws, so that transitions err together as they do between PSUs.

    A village with many second births has many third ones, and draws paired at random would give too narrow a
    band for the number of children. Each stretch keeps its draws, but in the order of a column of random
    numbers that have the covariance of the totals of events (Iman and Conover 1982, Commun. Stat. B 11, 311).
    """
    if design.degrees_of_freedom < 1:
        return list(stretches)
    covariance = design.covariance(sparse.hstack([stretch.psu_surplus for stretch in stretches]))
    pattern = draw_coefficients(np.zeros(len(stretches)), covariance, DRAWS, rng, design.degrees_of_freedom)
    ranks = pattern.argsort(axis=0, kind="stable").argsort(axis=0)
    return [
        replace(stretch, errors=stretch.errors[stretch.drawn_surplus.argsort(kind="stable")[rank]])
        for stretch, rank in zip(stretches, ranks.T, strict=True)
    ]
