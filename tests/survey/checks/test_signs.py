import numpy as np
import pandas as pd
import pytest

from maples import MaplesError, read_survey
from tests.surveys import population

ENDS = {"cmc": 1388, "year": 2014, "decimal": 2015.6, "date": "2015-08-15", "age": 15}


def ended(kind):
    """Of the married, every tenth divorced (1), and as many were widowed (2)."""
    women, _ = population()
    how = (women["id"] % 10).where(women["wed"].notna() & (women["id"] % 10).isin([1, 2]))
    return women.assign(how=how.fillna(0), end=pd.Series(ENDS[kind], women.index).where(how.notna()))


def notes(women, **columns):
    return read_survey(women, columns=population()[0].attrs["columns"] | columns).about["notes"]


@pytest.mark.parametrize("kind", ENDS)
def test_widows_who_stay_at_risk_of_divorce_earn_a_note(kind):
    women = ended(kind)
    div, ved = ({kind: "end", "when": {"column": "how", "codes": [code]}} for code in (1, 2))
    (note,) = notes(women, div=div)
    assert note.startswith(f"{(women['how'] == 2).sum()} persons stay at risk of divorce")
    assert (note.kind, note.subject) == ("survey.other_ends_of_marriage", "div")
    assert notes(women, div=div, ved=ved) == []


@pytest.mark.parametrize("kind", ENDS)
def test_a_filter_that_passes_over_a_reason_points_to_when(kind):
    women = ended(kind)
    div = {kind: "end", "filter": {"column": "how", "happened": [1], "never": [0]}}
    (note,) = notes(women, div=div)
    assert note.startswith(f"{(women['how'] == 2).sum()} dates of divorce are unusable")
    assert "`when`" in note
    assert notes(women.replace({"how": {2: "refused"}}), div=div) == []


def test_an_age_of_zero_may_be_a_code():
    women, _ = population()
    women["left"] = np.where(women["id"] % 4, 15, 0)
    assert notes(women, exit={"age": "left"})[0].startswith("For 175 persons, the age at leaving home is 0")
    assert notes(women, exit={"age": "left", "never": [0]}) == []


def test_ages_mapped_as_the_century_month_of_birth_are_refused():
    women, _ = population()
    with pytest.raises(MaplesError, match=r"'birth' and 'int', nearly everyone is over 105"):
        notes(women.assign(birth=(women["int"] - women["birth"]) // 12))
