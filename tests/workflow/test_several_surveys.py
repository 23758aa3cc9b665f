"""A country that lists several surveys."""

import pandas as pd
import pytest
from typer.testing import CliRunner

from maples import MaplesError, synthetic_survey
from maples.cli import app
from maples.config.load import parse_config
from maples.config.yaml_file import parse_yaml
from tests.projects import Project


@pytest.fixture
def folder(tmp_path):
    early = synthetic_survey("france", 1000, 1).query("sex == 2")
    early = early.assign(**{name: early[name] - 10 for name in early if name.startswith("y")})
    early.to_csv(tmp_path / "early.csv", index=False)
    synthetic_survey("france", 1000).to_csv(tmp_path / "late.csv", index=False)
    return tmp_path


def test_life_tables_are_those_of_the_latest_survey_alone(folder):
    both = {"surveys": {"late": "late.csv", "early": {"survey": "early.csv"}}}
    countries = {"both": both, "alone": {"survey": "late.csv"}}
    project = Project(
        folder, {"countries": {key: own | {"only": "TR1", "wl": 20} for key, own in countries.items()}}
    )
    project.run("results/life_tables.csv", "results/both/checks.csv")

    tables = pd.read_csv(project.results / "life_tables.csv").set_index("country")
    assert tables["married"].max() > 0.3
    pd.testing.assert_frame_equal(*(tables.loc[key].reset_index(drop=True) for key in countries))
    assert set(pd.read_csv(project.results / "both" / "checks.csv")["survey"]) == {"early", "late"}


def test_check_prints_a_block_that_is_a_config(folder):
    done = CliRunner().invoke(
        app, ["check", str(folder / "late.csv"), str(folder / "early.csv")], catch_exceptions=False
    )
    block = parse_yaml(done.output.rpartition("config.yaml:\n")[2])
    surveys = parse_config({"countries": {"a": block}}, folder).countries["a"].surveys
    assert {name: entry.survey.name for name, entry in surveys.items()} == {
        "women1995": "early.csv",
        "survey2005": "late.csv",
    }


@pytest.mark.parametrize(
    ("country", "message"),
    [
        ("{surveys: {}}", "no survey is listed"),
        ("{surveys: [a.dat, b.dat]}", "surveys by name"),
        ("{survey: a.dat, surveys: {b: b.dat}}", "`survey` does not go beside `surveys`"),
        ("{surveys: {b: {preset: dhs}}}", r"surveys\.b: give either `survey"),
        ("{surveys: {b: }}", r"surveys\.b"),
        ("{surveys: {b: {survey: b.dat, wl: 5}}}", r"surveys\.b: unknown key 'wl'"),
        ("{surveys: {b: {survey: b.dat, sample: some}}}", r"surveys\.b\.sample"),
        ("{surveys: {b: a.dat, B: b.dat}}", "the same name"),
        ("{surveys: {../b: b.dat}}", "cannot name a folder"),
    ],
)
def test_a_wrong_entry_is_named(country, message, tmp_path):
    with pytest.raises(MaplesError, match=message):
        parse_config(parse_yaml(f"countries: {{a: {country}}}"), tmp_path)
