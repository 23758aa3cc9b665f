"""What was released keeps working. `tests/released.py` tells how its record was made."""

import json
import tarfile

import pandas as pd
import pytest
import yaml

import maples
from maples.analyses.registry import ANALYSES
from maples.resources import schema_files
from maples.schema import load_schema
from tests import released
from tests.projects import Project

INTERFACE = json.loads((released.STORED / "interface.json").read_text(encoding="utf-8"))
PROFILE = "demo/TR11/wl20/women"


@pytest.fixture
def project(tmp_path):
    with tarfile.open(released.STORED / "project.tar.xz") as archive:
        archive.extractall(tmp_path, filter="data")
    return Project(tmp_path, yaml.safe_load((tmp_path / "config.yaml").read_text(encoding="utf-8")))


def assert_takes_the_same_calls(now, then, where):
    by_position = [parameter for parameter in then if parameter[1].startswith("POSITIONAL")]
    assert now[: len(by_position)] == by_position, where
    names = {name for name, _, _ in then}
    defaults = {name: default for name, _, default in now}
    for name, kind, default in then:
        # A keyword may have moved into `**settings`, or out of it.
        taken = any(kind == "VAR_KEYWORD" for _, kind, _ in now)
        assert defaults.get(name) == default or (taken and name not in defaults and kind != "VAR_POSITIONAL")
    new = [name for name, kind, default in now if default == "required" and not kind.startswith("VAR")]
    assert set(new) <= names, where


@pytest.mark.parametrize("name", INTERFACE["names"])
def test_names(name):
    assert name in maples.__all__
    now = getattr(maples, name)
    if then := INTERFACE["names"][name]:
        assert_takes_the_same_calls(released.parameters(now), then, name)
    else:
        assert isinstance(now, type)


def test_what_the_functions_return(project):
    for kind, result in released.results_of_the_library(project.folder / "synthetic.dat").items():
        now = released.attributes(result)
        assert set(INTERFACE["results"][kind]) - set(now) == set(), kind
        for name, then in INTERFACE["results"][kind].items():
            assert set(then.get("keys", ())) - set(now[name].get("keys", ())) == set(), f"{kind}.{name}"
            if "parameters" in then:
                assert_takes_the_same_calls(now[name]["parameters"], then["parameters"], f"{kind}.{name}")


def test_flags():
    now = released.flags()
    for command, flags in INTERFACE["flags"].items():
        assert set(flags) - set(now[command]) == set(), command


def test_config_keys():
    now = {name: set(load_schema(name).get("properties", ())) for name in schema_files()}
    # The keys of a country are now spread over the schemas of those that read them.
    now["country"] |= now["survey"] | now["profiles"] | {analysis.name for analysis in ANALYSES}
    for name, keys in INTERFACE["config_keys"].items():
        assert set(keys) - now[name] == set(), name


def test_a_stored_profile_opens(project):
    profile = maples.load_profile(project.results / PROFILE)
    stored = pd.read_csv(project.results / PROFILE / "profile.csv")
    assert list(profile.table["rate"]) == pytest.approx(list(stored["rate"]))
    assert profile.fit["knots"] == json.loads((project.results / PROFILE / "fit.json").read_text())["knots"]
    assert profile.plot() is not None


def test_a_stored_project_is_rebuilt_with_its_paths_columns_and_rates(project):
    before = pd.read_csv(project.results / PROFILE / "profile.csv")
    assert project.rebuilt(*INTERFACE["targets"]) >= set(INTERFACE["files"])
    now = released.files(project.results)
    for name, keys in INTERFACE["files"].items():
        assert set(keys) - set(now[name]) == set(), name
        if name.endswith(".csv"):
            assert now[name][: len(keys)] == keys, name

    after = pd.read_csv(project.results / PROFILE / "profile.csv")
    counts = ["age", "covariate", "level", "events", "exposure"]
    pd.testing.assert_frame_equal(after[counts], before[counts], rtol=1e-9)
    # Outside the ages with events, the release let the levels' relative risks run off; now they are held.
    same = (before["level"] == "baseline") | before["age"].between(18, 41)
    assert list(after["rate"][same]) == pytest.approx(list(before["rate"][same]), rel=1e-5)
