"""The states and moves that the transitions' table gives."""

import re

import pytest

from maples.episodes.define import extend
from maples.episodes.definitions import BUILT_IN, SHIPPED
from maples.multistate.states import CHANGES, FIRST_UNION, LATER_BIRTHS, LIFE_TRANSITIONS, PARTS, LifeState
from maples.resources import PACKAGE

PART_OF = {state: part for part, states in PARTS.items() for state in states}


def test_the_table_names_only_states_and_levels_that_exist():
    assert len(PART_OF) == sum(map(len, PARTS.values()))
    assert set(CHANGES) - set(LIFE_TRANSITIONS) == {FIRST_UNION}
    for change in map(CHANGES.get, LIFE_TRANSITIONS):
        for before, after in [
            (change.origin, change.destination),
            *change.also.items(),
            *change.again.items(),
        ]:
            assert PART_OF[before] == PART_OF[after]
        assert set(change.unless) <= set(PART_OF)
    for part in SHIPPED.tables["states"].values():
        covariate = SHIPPED.covariate(part["covariate"])
        assert set(part["levels"].values()) == {covariate.initial, *covariate.changes.values()}


def test_a_divorce_ends_the_union_and_a_married_couple_does_not_separate():
    married = LifeState("first_union", "married", "one_child")
    assert CHANGES["TR2"].applied_to(married) == ("separated", "divorced", "one_child")
    assert CHANGES["TR9"].applied_to(married) is None


def test_a_second_marriage_ends_only_where_rates_are_borrowed():
    remarried = LifeState("second_union", "remarried", "childless")
    assert CHANGES["TR2"].applied_to(remarried) is None
    assert CHANGES["TR2"].applied_to(remarried, again=True)[:2] == ("separated_again", "unmarried_again")


def test_a_state_has_its_level_and_the_merged_ones():
    life = LifeState("separated", "any_marital", "four_children")
    assert life.levels("CHI", ever_in_union=False) == ("three_plus", "two_plus", "one_plus")
    assert life.levels("LIV", ever_in_union=False) == ("no_partner", "left_home")
    assert life.levels("LIV", ever_in_union=True) == ("partner", "left_home")
    assert life.levels("MAR", ever_in_union=False) == ()


def test_the_moves_in_the_r_script_are_those_of_the_table():
    script = (PACKAGE / "analyses" / "projection" / "micsim.R").read_text(encoding="utf-8")
    changes = {name: CHANGES[name] for name in LIFE_TRANSITIONS if name != LATER_BIRTHS}
    assert re.findall(r"(?m)^  (TR\d+) +(\w+) +(\w+) +(\w+)$", script) == [
        (name, PART_OF[change.origin], change.origin, change.destination) for name, change in changes.items()
    ]


@pytest.mark.parametrize("name", [FIRST_UNION, LATER_BIRTHS])
def test_the_life_tables_transitions_are_no_profiles(name):
    assert name in SHIPPED.transitions
    assert name not in BUILT_IN.transitions


def test_a_user_may_define_a_first_union():
    own = extend({"transitions": {FIRST_UNION: {"episodes": [{"start": "exit", "event": "partn"}]}}})
    assert own.transition(FIRST_UNION).episodes[0].start.date == "exit"
    assert SHIPPED.transition(FIRST_UNION).episodes[0].start.date == "birth"
