"""`maples init --survey`: the config reads the survey from its folder, and asks for what it supports."""

from pathlib import Path

import pytest

from maples import fit_profile, read_survey, synthetic_survey
from maples.analyses.profiles.declaration import ANALYSIS as PROFILES
from maples.analyses.profiles.report.published import to_compare_with
from maples.commands.check import check_survey
from maples.commands.project import init_project
from maples.commands.proposal import proposed_lines
from maples.config.load import load_config, parse_config
from maples.config.yaml_file import parse_yaml
from maples.errors import MaplesError
from tests.surveys import EDGE_CASES

FLAGS = {"unknown": ["9999"]}


@pytest.fixture(scope="module")
def people():
    return synthetic_survey("france", 2000).drop(columns="synthetic")


def only_country(folder):
    (country,) = load_config(folder / "config.yaml").countries.values()
    return country


def profile_settings(**country):
    return parse_config({"countries": {"italy": country}}, Path()).countries["italy"].settings_of(PROFILES)


@pytest.mark.parametrize(
    ("name", "inside"),
    [("a b: #{c} [é] 'd\".dat", False), ("2020", True), ("~x [1].dat", True), ("con", True)],
)
def test_paths_work_from_the_project(tmp_path, monkeypatch, name, inside):
    monkeypatch.chdir(tmp_path)
    (folder := Path("my project")).mkdir()
    (file := folder / name if inside else Path(name)).write_bytes(EDGE_CASES.read_bytes())
    assert init_project(folder, [file], flags=FLAGS).endswith("maples run 'my project'")
    monkeypatch.chdir("/")
    entry = only_country(tmp_path / folder).surveys[""]
    assert entry.survey.samefile(tmp_path / file)
    assert entry.reading["unknown"] == ["9999"]
    assert (name[:2] in (tmp_path / folder / ".gitignore").read_text()) == inside


def test_nothing_is_written_for_a_file_that_cannot_be_named_or_read(tmp_path):
    (file := tmp_path / "a\\b.dat").write_bytes(EDGE_CASES.read_bytes())
    for survey, message in ((file, "Rename the file"), (tmp_path / "none.dta", "none.dta")):
        with pytest.raises(MaplesError, match=message):
            init_project(tmp_path / "p", [survey], flags=FLAGS)
    with pytest.raises(MaplesError, match="without braces"):
        init_project(tmp_path / "p" / "{1}", [EDGE_CASES], flags=FLAGS)
    assert not (tmp_path / "p").exists()


def test_a_config_is_kept_and_the_entry_shown(tmp_path):
    (tmp_path / "config.yaml").write_text("mine")
    said = init_project(tmp_path, [EDGE_CASES], "edge", FLAGS)
    assert (tmp_path / "config.yaml").read_text() == "mine"
    assert "was not added" in said
    assert "  edge:\n    survey: " in said


def test_an_unmapped_file_gets_the_template(tmp_path):
    (file := tmp_path / "own.csv").write_text("idno,gender,born_year,wed\n1,1,1960,1985\n2,2,1961,1983\n")
    said = init_project(tmp_path / "p", [file])
    assert "not ready" in said
    assert "maples check " in said
    assert only_country(tmp_path / "p").surveys[""].reading["columns"]["sex"]["column"] == "gender"


def test_several_files_and_a_sex_that_lacks_a_history(tmp_path, people):
    births = [name for name in people if name[1:3] == "ch"]
    people[people["sex"] == 2].to_csv(women := tmp_path / "w.csv", index=False)
    people[people["sex"] == 1].drop(columns=births).to_csv(men := tmp_path / "m.csv", index=False)
    init_project(tmp_path / "p", [women, men], "both")
    country = only_country(tmp_path / "p")
    requests = country.settings_of(PROFILES).requests
    assert sorted(each.survey.name for each in country.surveys.values()) == ["m.csv", "w.csv"]
    assert (requests["TR1"].sexes, requests["TR11"].sexes) == (["men", "women"], ["women"])


def test_the_window_is_the_shortest_with_enough_events(people):
    women = people[people["sex"] == 2].drop(columns=[name for name in people if name[1:] in ("exit", "marr")])
    survey = read_survey(women[[name for name in women if name[1:] not in ("div", "ved", "marr2")]])
    proposed = parse_yaml(proposed_lines(survey))
    assert (proposed["sexes"], proposed["model"]) == (["women"], "smooth")
    assert not {"TR1", "TR6"} & set(proposed["only"])
    events = [
        fit_profile(survey, "TR11", "women", wl=proposed["wl"] - less, nmin=1e6).fit["events"]
        for less in (5, 0)
    ]
    assert events[0] < 200 <= events[1]


def test_the_window_sees_the_young_ages_of_older_respondents(people):
    lines = proposed_lines(read_survey(people[people["yint"] - people["ybirth"] >= 55]))
    assert parse_yaml(lines)["wl"] == 40
    assert "at young ages" in lines


def test_check_ends_with_the_same_lines(tmp_path):
    init_project(tmp_path, [EDGE_CASES], flags=FLAGS)
    (written,) = parse_yaml((tmp_path / "config.yaml").read_text("utf-8"))["countries"].values()
    assert parse_yaml(check_survey(EDGE_CASES, **FLAGS).split("config.yaml:\n")[-1]) == written


def test_sexes_of_a_country_and_of_a_transition():
    settings = profile_settings(survey="s", only=["TR1", "TR11"], transitions={"TR11": {"sexes": "women"}})
    assert settings.profiles == [("TR1", 5, "men"), ("TR1", 5, "women"), ("TR11", 5, "women")]
    with pytest.raises(MaplesError, match="has only men"):
        profile_settings(survey="s", sexes=["men"], transitions={"TR11": {"sexes": ["women"]}})
    with pytest.raises(MaplesError, match=r"countries\.italy\.sexes"):
        profile_settings(survey="s", sexes=["female"])


@pytest.mark.parametrize(
    ("country", "years", "drawn"),
    [
        ({"survey": "s"}, [2003, 2003], "italy"),
        ({"survey": "s"}, [2018, 2019], None),
        ({"survey": "s", "compare_with": "italy"}, [2018, 2019], "italy"),
        ({"synthetic": {"rates": "france"}}, [2005, 2005], "france"),
    ],
)
def test_published_profiles_are_for_their_own_year_unless_asked(country, years, drawn):
    settings = profile_settings(**country)
    assert to_compare_with({"interview_years": years}, settings.compare_with, settings.by_key_alone) == drawn
