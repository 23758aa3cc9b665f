"""Files and mappings that were read rightly before `died` and spreadsheets' errors had a meaning."""

import numpy as np
import pandas as pd
import pytest

from maples import MaplesError, read_survey
from tests.surveys import assert_same_survey, dates_by_id, month, people


def couples():
    return people({"marr": (1995, 2), "lost": (2001, 4)}, {"marr": (1999, 8)}, {})


@pytest.mark.parametrize("written", [{"year": "ylost", "month": "mlost"}, "ylost"])
def test_a_date_of_ones_own_may_be_called_died(written):
    survey = read_survey(couples(), columns={"died": written}, extra_dates=["died"])
    assert dates_by_id(survey)["died"][1] // 12 == month(2001, 4) // 12
    assert "died" not in read_survey(couples(), columns={"died": written}).numbers


@pytest.mark.parametrize("columns", [None, {"died": {"column": "died", "levels": {"a": [2], "b": [3, 4]}}}])
def test_without_ends_of_unions_a_column_called_died_may_hold_anything(columns):
    table = couples().assign(died=[2, 3, 4])
    assert_same_survey(read_survey(table, columns=columns), read_survey(couples()))
    assert (
        read_survey(table, columns=columns, extra_columns=["died"], min_respondents=1)
        .columns["died"]
        .notna()
        .all()
    )


@pytest.mark.parametrize("error", ["#N/A", "#NULL!"])
@pytest.mark.parametrize("column", ["mmarr", "edu", "weight", "psu", "stratum"])
def test_no_value_is_missing_where_that_cannot_mean_never(column, error):
    table = couples().assign(edu=2, weight=1.5, psu=[1, 2, 2], stratum=1)

    def with_first(value):
        return table.assign(**{column: pd.Series([value, *table[column][1:]], dtype=object)})

    assert_same_survey(read_survey(with_first(error)), read_survey(with_first(np.nan)))
    with pytest.raises(MaplesError, match="spreadsheet's error"):
        read_survey(with_first("#REF!"))
