"""The job that compares and calibrates."""

from dataclasses import asdict

import pytest

from maples.analyses.official.settings import OfficialSettings, OfficialSource
from maples.analyses.official.store import load_yearly_totals
from maples.job import Job
from maples.survey.store import save_survey
from scripts.official import compare
from tests.analyses.official.fitted import french_survey


def test_the_files_of_an_earlier_calibration_are_removed(tmp_path):
    save_survey(french_survey(), prepared := tmp_path / "survey.npz")
    (folder := tmp_path / "official").mkdir()
    for name in ("baselines.csv", "life_table.csv", "mine.csv"):
        (folder / name).touch()
    settings = OfficialSettings({"fertility": OfficialSource("official", "shipped", {"geo": "FX"})}, False)
    output = {
        "comparison": folder / "comparison.csv",
        "yearly_totals": folder / "yearly_totals.json",
        "section": folder / "section.json",
    }
    params = {"settings": asdict(settings), "windows": {}}
    compare.run(Job({"prepared": prepared}, output, params, {"country": "france"}))
    assert {path.name for path in folder.glob("*.csv")} == {"comparison.csv", "mine.csv"}
    assert load_yearly_totals(output["yearly_totals"])[2000] == pytest.approx(1.87, abs=0.01)
