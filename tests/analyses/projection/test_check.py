"""The projection's rates give back the survey's events, and the run's own check of that."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from maples import read_survey, synthetic_survey
from maples.analyses.life_tables.build import build_life_tables
from maples.analyses.life_tables.store import save_life_tables
from maples.analyses.official.result import estimated_baselines
from maples.analyses.official.store import save_baselines
from maples.analyses.profiles.store import save_profile
from maples.analyses.projection.check import compare_with_events
from maples.analyses.projection.declaration import ANALYSIS
from maples.analyses.projection.micsim import FILES
from maples.analyses.projection.table import projection_parts
from maples.episodes.define import extend
from maples.episodes.store import matrix_table
from maples.job import Job
from maples.notes.note import from_records
from maples.output import read_csv, read_json, write_csv
from maples.report.section import load_section
from scripts.projection import export
from tests.analyses.official.fitted import counted, french_survey
from tests.analyses.projection.exported import rates_of


def rates_and_matrix(survey, name, *arguments, **options):
    (own,) = counted(survey, [name], *arguments, **options)
    (rates,) = rates_of([own.profile], build_life_tables(survey, [own]))
    return rates, matrix_table(own.counts)


def test_italys_rates_give_back_its_first_births():
    """The shipped survey and options. A product of separate risks implies three times as many."""
    survey = read_survey(synthetic_survey("italy", 40000))
    for sex in ("men", "women"):
        rates, matrix = rates_and_matrix(
            survey, "TR11", sex=sex, wl=5, maxage=50, nmin=10, lft=True, rgt=True
        )
        assert list(rates.groups) == ["EDU", "MAR", "LIV"]
        cells = matrix.assign(**{name: matrix[name].map(groups) for name, groups in rates.groups.items()})
        cells = cells.merge(next(projection_parts([rates], True)), on=["age", *rates.groups])
        assert cells["events"].sum() > 0.95 * matrix["events"].sum()
        assert cells["rate"] @ cells["exposure"] == pytest.approx(cells["events"].sum(), rel=0.02)
        comparisons = list(compare_with_events(rates, matrix))
        assert len(comparisons) > 5 and not any(each.note for each in comparisons)


@pytest.mark.parametrize("name", ["TR1", "TR11", "TR12"])
def test_the_rates_of_a_real_survey_give_back_its_events(nsfg, name):
    comparisons = list(compare_with_events(*rates_and_matrix(nsfg, name, wl=5)))
    assert "EDU" in {each.covariate for each in comparisons}
    assert not any(each.note for each in comparisons)


@pytest.fixture(scope="module")
def first_births():
    return counted(french_survey(), ["TR11"], ["EDU", "MAR"])[0]


def run_job(folder, own, matrix, factor=None):
    """The country's folder. With `factor`, the baselines are calibrated to so many times their level."""
    country, tables = folder / "x", build_life_tables(french_survey(), [own])
    for name in ("TR11", "life_tables", "projection", "micsim"):
        (country / name).mkdir(parents=True)
    files = {name: f"{name}.csv" for name in ("profile", "effects", "combinations")}
    files |= {"fit": "fit.json", "curves": "curves.npz"}
    save_profile(own.profile, {key: country / "TR11" / name for key, name in files.items()})
    write_csv(matrix, country / "TR11" / "matrix.csv")
    files = {"table": "life_tables.csv", "rates": "rates.csv", "basis": "basis.json"}
    save_life_tables(tables, "x", {key: country / "life_tables" / name for key, name in files.items()})
    given = {"fits": [country / "TR11" / "fit.json"], "life_tables": [country / "life_tables" / "rates.csv"]}
    if factor:
        baselines = estimated_baselines([own.profile], tables)
        scaled = {key: each.with_rates(factor * each.by_age["rate"]) for key, each in baselines.items()}
        save_baselines(scaled, True, given.setdefault("calibrated", country / "baselines.csv"))
    output = {key: country / "micsim" / name for key, name in FILES.items()}
    output |= {name: country / "projection" / f"{name}.json" for name in ("notes", "section")}
    output |= {"table": country / "projection_rates.csv", "check": country / "projection" / "check.csv"}
    export.run(Job(given, output, {}, {"country": "x"}))
    return country


def test_a_miss_is_told_in_the_files_the_reports_and_the_last_words(first_births, tmp_path):
    matrix = matrix_table(first_births.counts)
    matrix.loc[matrix["EDU"] == "tertiary", "exposure"] *= 1.2
    country = run_job(tmp_path, first_births, matrix)

    check = read_csv(country / "projection" / "check.csv")
    (missed,) = check[(check["note"] != "") & (check["covariate"] == "EDU")].itertuples()
    assert (missed.level, missed.ratio) == ("tertiary", pytest.approx(1.2, abs=0.03))
    assert missed.note.startswith("Among women whose education is 'tertiary', the rates imply")
    notes = from_records(read_json(country / "projection" / "notes.json")["records"])
    note = notes[notes.index(missed.note)]
    assert (note.kind, note.subject, note) == ("projection.miss", "TR11", missed.note)
    section = load_section(country / "projection" / "section.json")
    assert missed.note in section.parts[1].items and "first births by over 10%" in section.alerts[0]
    said = ANALYSIS.closing_words(tmp_path, list(country.glob("projection/*")))
    assert f"x/projection_rates.csv: {missed.note}" in said


def test_calibrated_rates_are_checked_as_they_were_before(first_births, tmp_path):
    country = run_job(tmp_path, first_births, matrix_table(first_births.counts), factor=0.5)
    assert read_csv(country / "projection_rates.csv")["calibrated"].all()
    np.testing.assert_allclose(read_csv(country / "projection" / "check.csv")["ratio"], 1, atol=0.05)
    section = load_section(country / "projection" / "section.json")
    assert "before calibration" in section.parts[0] and not section.alerts


def test_wrong_rates_fail_in_all_and_thin_levels_are_not_checked(first_births):
    (rates,) = rates_of([first_births.profile], build_life_tables(french_survey(), [first_births]))
    matrix = matrix_table(first_births.counts)
    low = replace(rates, baseline=rates.baseline.with_rates(0.88 * rates.baseline.by_age["rate"]))
    assert "Among all women" in next(compare_with_events(low, matrix)).note
    few = 99 / matrix["events"].sum()
    thin = matrix.assign(events=matrix["events"] * few, exposure=matrix["exposure"] * few)
    assert [each.level for each in compare_with_events(rates, thin)] == ["all"]


@pytest.mark.parametrize("informative", [False, True])
def test_unknown_levels_are_a_miss_only_if_those_people_differ(informative):
    data = synthetic_survey("france", 8000)
    unknown = (data["id"] % 3 == 0) & (data["ych1"].gt(0).fillna(False) | (not informative))
    side = pd.Series(np.where(data["id"] % 2, "east", "west")).mask(unknown)
    survey = read_survey(data.assign(side=side), extra_columns=["side"])
    definitions = extend({"covariates": {"SIDE": {"column": "side"}}})
    rates, matrix = rates_and_matrix(survey, "TR11", ["SIDE", "MAR", "PERIOD"], definitions)
    everyone = next(compare_with_events(rates, matrix))
    assert everyone.unknown == pytest.approx(1 / 3, abs=0.06)
    assert (everyone.note and everyone.note.kind) == ("projection.miss_with_unknown" if informative else None)
