from pathlib import Path

import pytest

from maples import MaplesError
from maples.config.load import combine_config, load_config
from maples.config.sources import from_command_line, from_file, from_module


def test_the_command_line_is_read_as_a_file_is():
    given = [
        "seed=3",
        "countries={NO: {wl: [7, 9], cpa: false, label: '007', segmented: }}",
        "countries={b: {}}",
    ]
    norway = {"wl": [7, 9], "cpa": False, "label": "007", "segmented": None}
    assert from_command_line(given).entries == {"seed": 3, "countries": {"NO": norway, "b": {}}}
    with pytest.raises(MaplesError, match=r"--config defaults: .*not valid YAML"):
        from_command_line(["defaults={wl: 7"])


def test_a_modules_config_gets_back_what_snakemake_made_text():
    typed = from_command_line(["maples={defaults: {wl: [7], cpa: False}}"])
    given = {
        "defaults": {"wl": ["7"], "cpa": "False"},
        "countries": {2002: {"label": "7", "survey": Path("s")}},
    }
    expected = {"defaults": {"wl": [7], "cpa": False}, "countries": {"2002": {"label": "7", "survey": "s"}}}
    assert from_module(given, typed).entries == expected
    with pytest.raises(MaplesError, match="Put it in quotes"):
        from_module({"countries": {False: {}}}, typed)


@pytest.fixture
def elsewhere(tmp_path, monkeypatch):
    (tmp_path / "project").mkdir()
    monkeypatch.chdir(tmp_path / "project")
    (tmp_path / "c.yaml").write_text("countries: {a: {survey: s.dat, dictionary: s.dct}}")
    return tmp_path / "c.yaml"


@pytest.mark.parametrize("folder", ["..", "."])
def test_the_check_and_the_run_find_the_same_files(elsewhere, folder):
    for name in ("s.dat", "s.dct"):
        Path(folder, name).touch()
    for config in (load_config(elsewhere), combine_config([from_file(elsewhere, own=False)])):
        assert config.countries["a"].surveys[""].survey.samefile(Path(folder, "s.dat"))
        assert Path(config.countries["a"].surveys[""].reading["dictionary"]).samefile(Path(folder, "s.dct"))


def test_a_run_does_not_choose_between_two_surveys(elsewhere):
    Path("s.dat").touch()
    Path("../s.dat").touch()
    with pytest.raises(MaplesError, match="lies both in"):
        combine_config([from_file(elsewhere, own=False)])


def test_options_from_elsewhere_leave_the_projects_paths_alone(elsewhere):
    Path("config.yaml").write_text("countries: {a: {survey: s.dat}}")
    elsewhere.write_text("countries: {a: {nmin: 5}}")
    Path("../s.dat").touch()
    parts = [from_file(Path("config.yaml")), from_file(elsewhere, own=False)]
    assert combine_config(parts).countries["a"].surveys[""].survey == Path("s.dat")
