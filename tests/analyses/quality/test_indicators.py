import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from maples import check_survey, data_quality, fertility_rates, read_survey
from maples.analyses.key_figures.from_fertility import read_fertility
from maples.analyses.key_figures.indicators import INDICATORS
from maples.analyses.quality.section import quality_section
from maples.analyses.quality.store import load_quality, save_quality
from tests.analyses.quality.histories import Sampling, as_survey, as_table, histories, moved


@pytest.fixture(scope="module")
def clean():
    return histories(1, Sampling(6000, clusters=100))


def rows(quality, indicator):
    return quality.table[quality.table["indicator"] == indicator].set_index("at")


def flagged(quality):
    return set(quality.table.loc[quality.table["flagged"], ["indicator", "at"]].itertuples(False, None))


def displacement_notes(fertility):
    return [remark.text for remark in fertility.remarks["women"] if remark.topic == "displaced"]


def total(fertility):
    return fertility.table.query("indicator == 'tfr' and order == 'all' and covariate == 'all'")[
        "value"
    ].item()


def test_the_dhs_model_file(shared):
    survey = read_survey(shared / "surveys" / "dhs_model.dta", preset="dhs")
    quality = data_quality(survey)
    assert rows(quality, "whipple").loc["23-47", "value"] == pytest.approx(173.6, abs=0.05)
    assert rows(quality, "birth_ratio").loc[["2", "11"], "value"].round(2).tolist() == [0.93, 1.39]
    assert flagged(quality) == {("whipple", "23-47"), ("birth_ratio", "11"), ("birth_ratio", "12")}
    assert "heaped ages and displaced births" in quality_section(quality, None).alerts[0]
    topics = [remark.topic for remark in fertility_rates(survey).remarks["women"]]
    assert "heaping" in topics
    assert "displaced" not in topics


def test_values_and_errors_against_a_jackknife():
    """Each indicator is counted anew from the table, and again without each cluster in turn."""
    persons, births = histories(2, Sampling(4000, clusters=30))
    persons["stratum"] = 1
    quality = data_quality(as_survey(persons, births))
    born, interview = persons["birth"].to_numpy(), persons["int"].to_numpy()
    age, ago = (interview - born) // 12, interview - births
    in_year = {year: ((12 * year - 12 < ago) & (ago <= 12 * year)).sum(axis=0) for year in (4, 5, 6)}
    ages = np.arange(50)[:, None]
    months_lived = sum((interview - back - born) // 12 == ages for back in range(1, 37))
    recent = sum(
        ((months - born) // 12 == ages) & (a > 0) & (a <= 36) for months, a in zip(births, ago, strict=True)
    )
    years_so_far = np.clip((interview - born) / 12 - ages, 0, 1)

    def logs(weight):
        rates = (recent @ weight) / np.maximum(months_lived @ weight / 12, 1e-9)
        group, counted = weight * (age // 5 == 6), weight * (age >= 23) * (age <= 47)
        return np.log([
            500 * counted @ (age % 5 == 0) / counted.sum(),
            2 * weight @ in_year[5] / (weight @ (in_year[4] + in_year[6])),
            group @ np.isfinite(births).sum(axis=0) / (rates @ years_so_far @ group),
        ])  # fmt: skip

    weight = persons["weight"].to_numpy()
    without = np.array([logs(weight * (persons["psu"] != psu).to_numpy()) for psu in range(1, 31)])
    found = quality.table.set_index(["indicator", "at"])
    found = found.loc[[("whipple", "23-47"), ("birth_ratio", "5"), ("pf_ratio", "30")]]
    np.testing.assert_allclose(np.log(found["value"]), logs(weight), atol=1e-9)
    np.testing.assert_allclose(
        np.log(found["upper"] / found["value"]), 2.045 * 29**0.5 * without.std(0), rtol=0.06
    )
    assert rows(quality, "effective_size")["value"].item() == pytest.approx(
        weight.sum() ** 2 / (weight @ weight)
    )


@pytest.mark.parametrize(
    "plan",
    [
        Sampling(8000, years_only=True),
        Sampling(8000, children=2.5, fall=0.04),
        Sampling(8000, children=1.5, postponement=0.25),
        Sampling(20_000, ages=(24, 25)),
        Sampling(ages=(55, 80)),
        Sampling(3),
    ],
    ids=["years only", "falling", "postponed", "one cohort", "old", "tiny"],
)
def test_no_flag_without_a_fault(plan):
    quality = data_quality(as_survey(*histories(3, plan), plan.years_only))
    assert not quality.flags
    assert not quality_section(quality, None).alerts


def test_ages_that_a_survey_lacks_make_no_heaping(clean):
    persons, births = clean
    age = ((persons["int"] - persons["birth"]) // 12).to_numpy()
    for chosen, ages in ((age < 46, ["23-42"]), (np.isin(age % 10, [5, 6, 7]), [])):
        quality = data_quality(as_survey(persons[chosen], births[:, chosen]))
        assert rows(quality, "whipple").index.tolist() == ages
        assert not rows(quality, "whipple")["flagged"].any()


def test_births_across_the_edge_get_a_note_with_a_longer_period(clean):
    survey = as_survey(clean[0], moved(*clean, 3, 4, 0.5))
    assert {("birth_ratio", "3"), ("birth_ratio", "4")} <= flagged(data_quality(survey))
    fertility = fertility_rates(survey)
    (note,) = displacement_notes(fertility)
    assert "displaced out of the 36 months" in note
    assert note.facts["total"] == pytest.approx(total(fertility_rates(survey, months=60)))
    assert note.facts["total"] == pytest.approx(
        total(fertility_rates(as_survey(*clean), months=60)), rel=0.01
    )
    tfr = next(each for each in INDICATORS.values() if each.column == "tfr")
    assert note in read_fertility(fertility, tfr, "women", "all").notes
    assert "Births look displaced" in check_survey(
        as_table(clean[0], moved(*clean, 3, 4, 0.5)), earliest_age=10
    )


@pytest.mark.parametrize(
    ("year", "to", "options", "expected"),
    [
        (3, 2, {}, []),
        (4, 5, {}, []),
        (3, 4, {"months": 60}, []),
        (4, 3, {}, ["quality.displaced_in"]),
        (3, 5, {}, ["quality.displaced_out"]),
        (1, 2, {"months": 12}, ["quality.displaced_out"]),
        (5, 6, {"months": [[61, 120]]}, ["quality.displaced_in"]),
    ],
)
def test_only_what_moves_the_total_gets_a_note(clean, year, to, options, expected):
    fertility = fertility_rates(as_survey(clean[0], moved(*clean, year, to, 0.4)), by=[], **options)
    assert [note.facts["note"].kind for note in displacement_notes(fertility)] == expected


def test_births_moved_out_of_calendar_years(clean):
    persons, births = clean
    early = (births // 12 == 2010) & (persons["id"].to_numpy() % 3 == 0)
    survey = as_survey(persons, np.sort(births - 12 * early, axis=0))
    (note,) = displacement_notes(fertility_rates(survey, years=[(2010, 2012), (2008, 2011)], by=[]))
    assert "out of 2010–2012" in note


def test_recent_births_that_are_left_out_raise_the_pf_ratio(clean):
    persons, births = clean
    missed = (persons["int"].to_numpy() - births <= 36) & (persons["id"].to_numpy() % 5 < 3)
    quality = data_quality(as_survey(persons, np.where(missed, np.nan, births)))
    assert ("pf_ratio", "25") in flagged(quality)


@settings(max_examples=4, deadline=None)
@given(st.integers(0, 9))
def test_imputed_is_the_weighted_share_of_drawn_or_flagged_months(tenths):
    table = as_table(*histories(4, Sampling(1000, clusters=20)))
    drawn, marked = table["id"] % 10 < tenths, table["id"] % 20 == 19
    table = table.assign(mbirth=table["mbirth"].mask(drawn), mark=marked.astype(int))
    birth = {"year": "ybirth", "month": "mbirth", "imputed": {"column": "mark", "codes": [1]}}
    found = rows(data_quality(table, columns={"birth": birth}, earliest_age=10), "imputed").loc["birth"]
    assert found["value"] == pytest.approx(np.average(drawn | marked, weights=table["weight"]))
    assert found["lower"] < found["value"] < found["upper"]
    assert tenths == 2 or found["flagged"] == (tenths > 2)


def test_each_survey_has_its_own_rows_and_flags(clean, tmp_path):
    faulty = as_survey(clean[0], moved(*clean, 7, 8, 0.5))
    quality = data_quality(read_survey({"2005": as_survey(*clean), "2010": faulty}))
    assert set(quality.table.loc[quality.table["flagged"], "survey"]) == {"2010"}
    assert quality.flags[0].startswith("Women of 2010: ")
    save_quality(quality, tmp_path / "indicators.csv", tmp_path / "flags.json")
    pd.testing.assert_frame_equal(load_quality(tmp_path / "indicators.csv").table, quality.table)
    assert len(quality.plot().axes) == 4
