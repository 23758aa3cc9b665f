"""Events and exposure against a slow program that walks each life half a month at a time."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from maples.episodes.definitions import DEFAULT_TRANSITIONS
from maples.episodes.split import split
from maples.survey.read import read_survey

DATA = Path(__file__).parents[1] / "data"
KEYS = ["transition", "sex", "covariate", "level", "age"]


def margins(survey, cpa):
    tables = []
    for transition in DEFAULT_TRANSITIONS:
        for sex in ("men", "women"):
            matrix = (
                split(survey, transition, sex, 10, cpa).matrix.query("age >= 15").assign(baseline="baseline")
            )
            for covariate in matrix.columns.drop(["age", "events", "exposure", "cases"]):
                table = matrix.rename(columns={covariate: "level"})
                tables.append(table.assign(transition=transition, sex=sex, covariate=covariate))
    return pd.concat(tables).query("level != 'unknown'").groupby(KEYS)[["events", "exposure"]].sum()


def assert_equal_counts(survey, path, cpa):
    expected = pd.read_csv(path).query("cpa == @cpa").set_index(KEYS)[["events", "exposure"]]
    ours, expected = margins(survey, cpa).align(expected, fill_value=0)
    wrong = (np.abs(ours - expected) > 1e-5).any(axis=1)
    assert len(expected) > 1000
    assert not wrong.any(), pd.concat([ours, expected], axis=1)[wrong]


@pytest.mark.parametrize("cpa", [True, False])
def test_edge_cases(cpa):
    survey = read_survey(DATA / "edge_cases.dat", unknown=[9999])
    assert_equal_counts(survey, DATA / "edge_cases_wl10_counts.csv", cpa)


@pytest.mark.parametrize("cpa", [True, False])
def test_nsfg(nsfg, shared, cpa):
    assert_equal_counts(nsfg, shared / "reference" / "nsfg2002_wl10_counts.csv", cpa)
