import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from maples.multistate.engine import CHUNK, band, chunks, live

LIVES = 100_000


class Stages:
    """People pass through stages; `rates[stage]` is events × bands of the time since entering it."""

    def __init__(self, size, rates, edges=(0.0,)):
        self.rates = np.array([*rates, np.zeros_like(rates[0])], dtype=float)
        self.edges = np.array(edges, dtype=float)
        self.stage = np.zeros(size, dtype=int)
        self.entered = np.zeros(size)
        self.times = np.full((len(rates), size), np.inf)
        self.events = np.full((len(rates), size), -1)

    def hazards(self, who, now):
        index, until = band(self.edges, self.entered[who], now)
        return self.rates[self.stage[who], :, index].T, until

    def happen(self, who, now, event):
        self.times[self.stage[who], who] = self.entered[who] = now
        self.events[self.stage[who], who] = event
        self.stage[who] += 1


def simulate(rates, edges=(0.0,), end=10.0, size=LIVES, rng=None):
    people = Stages(size, rates, edges)
    live(people, np.zeros(size), end, rng or np.random.default_rng(1))
    return people


def assert_share(happened, expected):
    error = np.sqrt(expected * (1 - expected) / len(happened))
    assert happened.mean() == pytest.approx(expected, abs=4 * error)


def test_competing_hazards_share_the_events_in_proportion():
    people = simulate([[[0.1], [0.3]]])
    for time in (0.3, 2, 10):
        for event, rate in enumerate((0.1, 0.3)):
            happened = (people.events[0] == event) & (people.times[0] <= time)
            assert_share(happened, rate / 0.4 * (1 - np.exp(-0.4 * time)))


def test_competing_hazards_that_change_at_a_breakpoint():
    people = simulate([[[0.2, 0.0], [0.1, 0.5]]], edges=(0, 1.5), end=4.0)
    assert_share(people.events[0] == 0, 2 / 3 * (1 - np.exp(-0.45)))
    assert_share(people.events[0] == -1, np.exp(-0.45 - 0.5 * 2.5))
    assert people.times[0][people.events[0] == 0].max() < 1.5


def test_a_hazard_follows_the_time_since_an_earlier_event():
    people = simulate([[[1, 1, 1]], [[0, 0.8, 0.1]]], edges=(0, 0.75, 2), end=200.0)
    gap = people.times[1] - people.times[0]
    assert gap.min() >= 0.75
    for duration, cumulative in ((1, 0.2), (2, 1.0), (7, 1.5)):
        assert_share(gap > duration, np.exp(-cumulative))


def test_two_stages_in_a_row_give_the_hypoexponential_distribution():
    people = simulate([[[0.5]], [[0.2]]], end=6.0)
    assert_share(people.stage == 2, 1 - (0.5 * np.exp(-0.2 * 6) - 0.2 * np.exp(-0.5 * 6)) / 0.3)


def test_each_person_has_their_own_start_and_end():
    people = Stages(LIVES, [[[0.25]]])
    start = np.linspace(0, 50, LIVES)
    end = start + np.where(np.arange(LIVES) % 2, 2.0, -1.0)
    live(people, start, end, np.random.default_rng(1))
    happened = people.stage == 1
    assert not happened[::2].any()
    assert_share(happened[1::2], 1 - np.exp(-0.5))
    assert ((start <= people.times[0]) & (people.times[0] < end))[happened].all()


@given(st.lists(st.sampled_from([0, 0, 1e-300, 0.3, 1e6]), min_size=1, max_size=6))
def test_a_hazard_of_zero_never_fires(rates):
    people = simulate([[[rate] for rate in rates]], size=500)
    assert all(rates[event] > 0 for event in set(people.events[0]) - {-1})


@given(st.floats(0, 3000), st.lists(st.floats(0.01, 5), min_size=1, max_size=8))
def test_a_clock_passes_through_every_band_once(origin, widths):
    edges, now = np.cumsum([0, *widths]), np.array([origin])
    for expected in range(len(edges)):
        index, now = band(edges, np.array([origin]), now)
        assert index == expected
    assert now == np.inf


def test_clocks_that_never_started_or_always_ran_have_no_breakpoint():
    index, until = band(np.array([0.0, 2.0]), np.array([np.inf, -np.inf]), np.array([1.0, 1.0]))
    assert index.tolist() == [-1, 1]
    assert until.tolist() == [np.inf, np.inf]


def test_chunks_give_the_same_lives_in_any_order():
    def lives(parts):
        return [simulate([[[0.1]]], size=size, rng=rng).times for size, rng in parts]

    total = 2 * CHUNK + 7
    forward, backward = lives(chunks(total, 5)), lives(list(chunks(total, 5))[::-1])
    assert np.array_equal(np.hstack(forward), np.hstack(backward[::-1]))
    assert np.hstack(forward).size == total
    for other in (forward[1], lives(chunks(CHUNK, 6))[0], lives(chunks(CHUNK, 5, 1))[0]):
        assert not np.array_equal(forward[0], other)


@pytest.mark.parametrize("rate", [-0.1, np.nan, np.inf])
def test_an_impossible_hazard_is_refused(rate):
    with pytest.raises(ValueError, match="negative, infinite or not a number"):
        simulate([[[1.0], [rate]]], size=3)


def test_a_model_that_stands_still_is_refused():
    people = Stages(3, [[[1.0]]])
    people.hazards = lambda who, now: (np.ones((1, len(who))), now)
    with pytest.raises(ValueError, match="does not lie ahead"):
        live(people, np.zeros(3), 1.0, np.random.default_rng(1))
