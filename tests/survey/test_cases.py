"""Invented surveys, each saved as some real ones are, against the rates of the population behind them."""

import re

import pandas as pd
import pytest
import yaml

from maples import MaplesError, read_survey
from maples.episodes.split import split
from maples.survey.settings import check_settings, with_paths


def test_every_case_gives_the_right_rate_or_the_reason_why_not(shared):
    folder = shared / "cases"
    surveys = {}
    for name, entry in yaml.safe_load((folder / "config.yaml").read_text())["countries"].items():
        try:
            surveys[name] = read_survey(
                folder / entry.pop("survey"), **with_paths(check_settings(entry), folder)
            )
        except MaplesError as error:
            surveys[name] = str(error)

    def outcome(country, transition):
        """A rate, or else a message."""
        if isinstance(surveys[country], str):
            return surveys[country]
        counts = split(surveys[country], transition, "women", 10, True)
        if not counts.about["collected"]:
            return " ".join(counts.about["notes"])
        adults = counts.matrix.query("age >= 15")
        return adults["events"].sum() / adults["exposure"].sum()

    wrong = {}
    for case in pd.read_csv(folder / "expected.csv", keep_default_na=False).itertuples():
        found = outcome(case.country, case.transition)
        if case.message:
            right = isinstance(found, str) and re.search(case.message, found)
        else:
            expected = outcome(case.same_as, case.transition) if case.same_as else float(case.rate)
            right = not isinstance(found, str) and found == pytest.approx(expected, abs=1e-6)
        if not right:
            wrong[case.country, case.transition] = found
    assert not wrong
