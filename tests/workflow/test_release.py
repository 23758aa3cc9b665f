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

PROFILE = "demo/TR11/wl20/women"
# Rates may be corrected from one release to the next. What was counted stays.
COUNTED = {
    "matrix.csv": None,
    "profile.csv": ["age", "covariate", "level", "events", "exposure"],
    "segmented/risk_sets.csv": ["stratum", "cohort", "month", "at_risk", "events"],
}
FERTILITY_KEYS = ["sex", "period", "covariate", "level", "order", "indicator", "age"]


@pytest.fixture(params=sorted(path.name for path in released.STORED.iterdir()))
def release(request):
    return request.param


@pytest.fixture
def interface(release):
    return json.loads((released.STORED / release / "interface.json").read_text(encoding="utf-8"))


@pytest.fixture(scope="module")
def returned():
    """What the library's functions return now."""
    survey = maples.synthetic_survey("france", 1500)
    return {
        kind: released.attributes(result) for kind, result in released.results_of_the_library(survey).items()
    }


@pytest.fixture
def project(release, tmp_path):
    with tarfile.open(released.STORED / release / "project.tar.xz") as archive:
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


def test_names(interface):
    for name, then in interface["names"].items():
        assert name in maples.__all__
        now = getattr(maples, name)
        if then:
            assert_takes_the_same_calls(released.parameters(now), then, name)
        else:
            assert isinstance(now, str if name.isupper() else type), name


def test_what_the_functions_return(interface, returned):
    for kind, attributes in interface["results"].items():
        now = returned[kind]
        assert set(attributes) - set(now) == set(), kind
        for name, then in attributes.items():
            assert set(then.get("keys", ())) - set(now[name].get("keys", ())) == set(), f"{kind}.{name}"
            if "parameters" in then:
                assert_takes_the_same_calls(now[name]["parameters"], then["parameters"], f"{kind}.{name}")


def test_flags(interface):
    now = released.flags()
    for command, flags in interface["flags"].items():
        assert set(flags) - set(now[command]) == set(), command


def test_config_keys(interface):
    now = {name: set(load_schema(name).get("properties", ())) for name in schema_files()}
    # The keys of a country are now spread over the schemas of those that read them.
    now["country"] |= now["survey"] | now["profiles"] | {analysis.name for analysis in ANALYSES}
    for name, keys in interface["config_keys"].items():
        assert set(keys) - now[name] == set(), name


def test_the_stored_profiles_open_whole(project):
    folders = [path.parent for path in project.files("profile.csv").values()]
    assert project.results / PROFILE in folders
    for folder in folders:
        profile = maples.load_profile(folder)
        stored, fit = pd.read_csv(folder / "profile.csv"), json.loads((folder / "fit.json").read_bytes())
        assert list(profile.table["rate"]) == pytest.approx(list(stored["rate"]), nan_ok=True)
        assert {key: profile.fit[key] for key in fit} == fit
        if folder.name == "women":
            assert profile.plot() is not None


def test_a_stored_project_is_rebuilt_with_its_paths_columns_counts_and_rates(release, interface, project):
    before = {name: pd.read_csv(path) for name, path in project.files("*.csv").items()}
    assert project.rebuilt(*interface["targets"]) >= set(interface["files"])
    now = released.files(project.results)
    for name, keys in interface["files"].items():
        assert set(keys) - set(now[name]) == set(), name
        if name.endswith(".csv"):
            assert now[name][: len(keys)] == keys, name

    def after(name):
        return pd.read_csv(project.results / name)

    for ending, columns in COUNTED.items():
        names = [name for name in before if name.endswith(f"/{ending}")]
        assert names, ending
        for name in names:
            counted = columns or before[name].columns
            pd.testing.assert_frame_equal(after(name)[counted], before[name][counted], rtol=1e-9, obj=name)
    if (name := "demo/fertility/rates.csv") in interface["files"]:
        then, again = (table.set_index(FERTILITY_KEYS) for table in (before[name], after(name)))
        counted = then[["births", "exposure"]].dropna()
        pd.testing.assert_frame_equal(again[counted.columns].reindex(counted.index), counted, rtol=1e-9)

    then, again = before[f"{PROFILE}/profile.csv"], after(f"{PROFILE}/profile.csv")
    # 7135572's config leaves the tails to the default, which has changed, and outside the ages with events
    # that release let the levels' relative risks run off.
    same = then["age"].between(*((20, 35) if release == "7135572" else (15, 45)))
    assert list(again["rate"][same]) == pytest.approx(list(then["rate"][same]), rel=1e-5)
