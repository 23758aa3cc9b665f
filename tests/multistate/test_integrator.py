"""The integrator against closed forms, the matrix exponential and the engine."""

from graphlib import CycleError

import numpy as np
import pytest
from scipy import linalg, stats

from maples.multistate.cohort import AgeSteps, children_born, twin_share
from maples.multistate.engine import live
from maples.multistate.integrator import Way, follow
from maples.multistate.states import BIRTH_TRANSITIONS, LATER_BIRTHS, LIFE_TRANSITIONS, state_space

PER_YEAR = 48


def constant(rate, years):
    return np.full(years * PER_YEAR, rate / PER_YEAR)


def test_competing_ways_share_those_who_leave():
    flows = follow([Way("a", "b", constant(0.1, 10)), Way("a", "c", constant(0.3, 10))], {"a": 0.5})
    left = 0.5 * (1 - np.exp(-4))
    assert [flow.sum() for flow in flows] == pytest.approx([left / 4, 3 * left / 4])


def test_a_wait_delays_the_second_stage_in_whatever_order_the_ways_are_given():
    ways = [Way("b", "c", constant(0.2, 10)), Way("a", "b", constant(0.2, 10))]
    second, _ = follow(ways, {"a": 1}, waits={"b": 2 * PER_YEAR})
    assert second[: 2 * PER_YEAR].sum() == 0
    assert second.sum() == pytest.approx(stats.gamma.cdf(8, 2, scale=5), abs=1e-5)


def test_a_way_into_the_same_state_is_a_poisson_process_until_another_ends_it():
    repeats, end = follow([Way("a", "a", constant(0.5, 10)), Way("a", "b", constant(0.1, 10))], {"a": 1})
    assert [repeats.sum(), end.sum()] == pytest.approx(np.array([5, 1]) * (1 - np.exp(-1)), rel=1e-4)


def test_a_way_back_to_an_earlier_state_is_refused():
    with pytest.raises(CycleError):
        follow([Way("a", "b", constant(0.1, 1)), Way("b", "a", constant(0.1, 1))], {"a": 1})


def test_draws_are_followed_at_once_and_reach_only_what_rests_on_them():
    draws = np.outer([1, 2, 3], constant(0.1, 5))

    def flows(second):
        return follow([Way("a", "b", constant(0.2, 5)), Way("b", "c", second)], {"a": 1})

    first, second = flows(draws)
    assert first.ndim == 1
    np.testing.assert_allclose(second, [flows(draw)[1] for draw in draws])


@pytest.mark.parametrize("seed", range(3))
def test_all_states_of_a_life_against_the_matrix_exponential(seed):
    states, moves = state_space(LIFE_TRANSITIONS)
    rng = np.random.default_rng(seed)
    rates, start = rng.uniform(0, 0.4, len(moves)), rng.dirichlet(np.ones(len(states)))
    single = np.eye(len(states))
    origins = single[[states.index(move.origin) for move in moves]]
    effects = single[[states.index(move.destination) for move in moves]] - origins

    ways = [Way(m.origin, m.destination, constant(rate, 5)) for m, rate in zip(moves, rates, strict=True)]
    flows = np.sum(follow(ways, dict(zip(states, start, strict=True))), axis=1)
    exact = start @ linalg.expm(5 * (origins.T * rates) @ effects)
    np.testing.assert_allclose(start + flows @ effects, exact, atol=1e-5)


class Mothers:
    """Births by parity and year of age, nine months apart, with twins."""

    def __init__(self, rates, twins, size, rng):
        self.rates, self.twins, self.rng = rates, twins, rng
        self.children, self.at_risk_from = np.zeros(size, int), np.zeros(size)

    def hazards(self, who, now):
        waiting, birthday = now < self.at_risk_from[who], np.floor(now) + 1
        rate = self.rates[np.minimum(self.children[who], 4), now.astype(int)] * ~waiting
        return rate[None], np.where(waiting, self.at_risk_from[who], birthday)

    def happen(self, who, now, event):
        self.children[who] += 1 + (self.rng.random(len(who)) < self.twins)
        self.at_risk_from[who] = now + 0.75


def test_the_engine_gives_the_same_number_of_children():
    rng, size, years, twins = np.random.default_rng(1), 100_000, 15, 0.2
    rates = rng.uniform(0, 0.8, (5, years))
    mothers = Mothers(rates, twins, size, rng)
    live(mothers, np.zeros(size), years, rng)

    by_step = np.repeat(rates, PER_YEAR, axis=1) / PER_YEAR
    hazards = dict(zip((*BIRTH_TRANSITIONS, LATER_BIRTHS), by_step, strict=True))
    expected = children_born(hazards, AgeSteps(0, years, PER_YEAR), twins).sum()
    assert mothers.children.mean() == pytest.approx(expected, abs=3 * mothers.children.std() / size**0.5)


def test_the_share_of_twins_is_weighted_and_of_the_counted_births():
    births = np.array([[300, 300, 200], [300, 309, 200], [340, np.inf, np.nan]])
    weight = np.array([1.0, 2, 4])
    assert twin_share(births, np.isfinite(births), weight) == pytest.approx(5 / 10)
    assert twin_share(births, np.isfinite(births) & (births > 250), weight) == pytest.approx(1 / 6)
    assert twin_share(births, births < 0, weight) == 0
