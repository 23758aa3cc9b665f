"""The key `official`, and what the workflow makes of it."""

import pandas as pd
import pytest

from maples.config.load import parse_config
from maples.errors import MaplesError


@pytest.mark.parametrize(
    ("official", "message"),
    [
        ({"calibrate": True}, "official: there is nothing to compare with"),
        ({"fertility": "absent.tsv"}, r"official\.fertility: there is no file"),
        ({"fertility": {"where": {"geo": "IT"}}}, "'file' is missing"),
        ({"fertility": {"file": "shipped", "geo": "IT"}}, "unknown key 'geo'"),
        ({"fertility": {"file": "shipped", "where": {"geo": ["IT", "NL"]}}}, "one value"),
        ({"fertility": {"file": "shipped", "years": [2005, 2000]}}, "ends before it begins"),
    ],
)
def test_messages(tmp_path, official, message):
    country = {"synthetic": {"rates": "italy", "respondents": 100}, "official": official}
    with pytest.raises(MaplesError, match=message):
        parse_config({"countries": {"italy": country}}, tmp_path)


def test_a_calibration_that_cannot_be_done_is_told_and_stops_nothing(built):
    assert "Official rates of real: Births are not calibrated" in built.said
    comparison = pd.read_csv(built.results / "real/official/comparison.csv").set_index("indicator")
    assert comparison.loc["tfr", "upper"] < comparison.loc["tfr", "official"]
    assert not pd.read_csv(built.results / "real/projection_rates.csv")["calibrated"].any()
    assert not (built.results / "italy/official").exists()
