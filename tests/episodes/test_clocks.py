"""The table of episodes and its counter, against a walk through each life half a month at a time."""

from collections import Counter

import numpy as np
import pytest

from maples import read_survey
from maples.episodes import clocks
from maples.episodes.definitions import BUILT_IN
from maples.episodes.split import split
from maples.episodes.store import StoredCounts, save_counts
from maples.episodes.table import follow
from maples.episodes.tabulate import tabulate
from maples.episodes.window import Window
from tests.episodes.populations import in_layout, lives
from tests.surveys import month, people

LIVES = lives(60).dropna(subset="marr")
SURVEY = read_survey(in_layout(LIVES))
BIRTH, INTERVIEW = SURVEY.date("birth"), SURVEY.date("int")
# Each clock, and what it reads for a life at a time in months.
CLOCKS = {
    "age": (clocks.age(BIRTH, cpa=False), lambda life, time: (time - life.birth - 0.5) // 12),
    "age in the year": (clocks.age(BIRTH, cpa=True), lambda life, time: time // 12 - life.birth // 12),
    "age in months": (clocks.age(BIRTH, False, months=1), lambda life, time: (time - life.birth - 0.5) // 1),
    "duration": (clocks.duration(), lambda life, time: (time - life.ch1 - 0.5) // 12),
    "year": (clocks.calendar(), lambda life, time: time // 12),
    "before": (
        clocks.whole_months_since("before", INTERVIEW, 60),
        lambda life, time: (time - life.int) // 60,
    ),
}


def whole_lives(survey, transition):
    return follow(survey, np.arange(len(survey.persons)), BUILT_IN.transition(transition).episodes)[0]


@pytest.mark.parametrize(
    "names", [*([name] for name in CLOCKS), ["age", "year"], ["year", "duration", "age"]]
)
def test_second_births_on_any_clock(names):
    events, exposure = Counter(), Counter()
    for life in (
        LIVES.assign(weight=LIVES["weight"] / LIVES["weight"].mean()).dropna(subset="ch1").itertuples()
    ):
        end = np.fmin(life.ch2, life.int) + 0.5
        for time in np.arange(life.ch1 + 9.5, end, 0.5):
            exposure[tuple(CLOCKS[name][1](life, time) for name in names)] += life.weight / 24
        if life.ch2 <= life.int:
            events[tuple(CLOCKS[name][1](life, end) for name in names)] += life.weight

    chosen = [CLOCKS[name][0] for name in names]
    matrix = tabulate(SURVEY, whole_lives(SURVEY, "TR12"), chosen).matrix
    cells = list(zip(*(matrix[clock.name] for clock in chosen), strict=True))
    assert cells == sorted({*events, *exposure})
    np.testing.assert_allclose(matrix["events"], [events[cell] for cell in cells])
    np.testing.assert_allclose(matrix["exposure"], [exposure[cell] for cell in cells])
    assert matrix["cases"].sum() == LIVES["ch2"].count() > 20


def test_an_event_in_the_start_month_is_at_duration_0():
    survey = read_survey(people({"marr": (2000, 3), "div": (2000, 3)}))
    matrix = tabulate(survey, whole_lives(survey, "TR2"), [clocks.duration()]).matrix
    assert matrix.to_numpy().tolist() == [[0, 1, pytest.approx(1 / 24), 1]]


@pytest.mark.parametrize(
    ("window", "first", "last"),
    [
        (Window(5, True), month(2000, 1), month(2005, 6)),
        (Window(5, False), month(2000, 6), month(2005, 6)),
        (Window(5, False, until=2003), month(1999, 1), month(2003, 12)),
        (Window(5, True, until=2005), month(2001, 1), month(2005, 6)),
    ],
)
def test_the_months_of_a_window(window, first, last):
    assert window.months(read_survey(people({})), np.arange(1)) == (first, last)


def test_stored_counts_keep_their_notes_as_records(tmp_path):
    save_counts([split(SURVEY, "TR2", "women", 5, True)], tmp_path / "counts.npz")
    (note,) = StoredCounts(tmp_path / "counts.npz")[0].about["notes"]
    assert (note.kind, note.subject, note.facts["dates"]) == ("episodes.not_collected", "TR2", ["div"])
    assert note == "The survey did not collect the date of divorce for women."
