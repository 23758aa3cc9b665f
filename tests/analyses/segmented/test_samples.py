"""What each kind of sample does to birth intervals."""

import numpy as np
import pandas as pd
import pytest

from maples import fit_birth_intervals
from tests.analyses.segmented.helpers import simulate

SIMPLE = {"cohorts": [], "joinpoints": 1}


@pytest.fixture(scope="module")
def everyone():
    return simulate(1500)


def test_mothers_give_second_births_only(everyone):
    result = fit_birth_intervals(everyone[everyone["ych1"].notna()], **SIMPLE)
    assert (result.status, result.fit["strata"]["first_birth"]["status"]) == ("partial", "not_collected")
    assert "Only mothers" in " ".join(result.notes)
    expected = fit_birth_intervals(everyone, **SIMPLE).baseline.query("stratum == 'second_birth'")
    np.testing.assert_allclose(result.baseline["estimate"], expected["estimate"])


def test_ever_married_women_are_followed_from_their_marriage(everyone):
    """Here only those who had a child soon have married, so from the union their hazards are too high."""
    married = everyone[everyone["ych1"] <= everyone["ypartn"] + 4]
    married = pd.concat([married, everyone[everyone["ych1"].isna()].head(5)])
    married = married.assign(ymarr=married["ypartn"] + 1, mmarr=married["mpartn"])
    result = fit_birth_intervals(married, **SIMPLE)
    expected = fit_birth_intervals(married.drop(columns=["ypartn", "mpartn"]), **SIMPLE)
    assert result.fit["union_date"] == "marr"
    assert "Only ever-married women" in " ".join(result.notes)
    pd.testing.assert_frame_equal(result.risk_sets, expected.risk_sets)
    assert fit_birth_intervals(married, sample="all", **SIMPLE).fit["union_date"] == "partn"


def test_recent_births_give_nothing(everyone):
    table = everyone[["id", "sex", "ybirth", "yint", "mint", "ypartn"]].assign(kid1=everyone["ych2"], born=2)
    result = fit_birth_intervals(table, columns={"births": {"year": ["kid1"], "total": "born"}})
    assert (result.status, len(result.risk_sets)) == ("not_collected", 0)
    assert "incomplete" in result.notes[0]


def test_dates_in_whole_years_earn_a_note(everyone):
    def noted(table):
        return any("are drawn" in note for note in fit_birth_intervals(table, cohorts=[], joinpoints=0).notes)

    assert noted(everyone.drop(columns=["mpartn", "mch1", "mch2"]))
    assert not noted(everyone)
