"""Can it be true? Each sign on a file that shows it, and the right result once the mapping is mended."""

import re

import numpy as np
import pandas as pd
import pyreadstat
import pytest
import yaml

from maples import MaplesError, fertility_rates, fit_profile, read_survey
from maples.commands.check import check_survey
from maples.commands.template import proposed_weight
from maples.episodes.define import extend
from maples.episodes.split import split
from maples.episodes.support import why_not
from maples.survey.files.cells import Source
from maples.survey.files.formats import open_source
from maples.survey.population import births_obstacle, calendar_obstacle, dates_obstacle
from maples.survey.settings import check_settings, with_paths
from tests.surveys import CMC_0, assert_same_survey, cases, population

WOMEN, BIRTHS = population()
COLUMNS = WOMEN.attrs["columns"]
LINK = {"linked": "births", "key": "id", "cmc": "born"}
SCALES = {
    "cmc": lambda cmc: cmc,
    "year": lambda cmc: (cmc + CMC_0) // 12,
    "decimal": lambda cmc: (cmc + CMC_0 + 0.5) / 12,
    "age": lambda cmc: (cmc - WOMEN["birth"]) // 12,
    "exact_age": lambda cmc: (cmc - WOMEN["birth"]) / 12,
}


def read(women=WOMEN, extra_dates=(), **columns):
    return read_survey(women, columns=COLUMNS | columns, extra_dates=extra_dates)


def sign(survey, date, sex="women"):
    """The kind of sign that rules this date out, or nothing."""
    refusal = dates_obstacle(survey, sex, [date])
    return refusal and refusal.facts["why"].kind.removeprefix("survey.")


def wide(births=BIRTHS):
    ranked = births.sort_values("born").assign(rank=lambda rows: rows.groupby("id").cumcount() + 1)
    return WOMEN.join(ranked.pivot(index="id", columns="rank", values="born").add_prefix("kid"), on="id")


def total_fertility(fertility):
    table = fertility.table
    return table.query("indicator == 'tfr' and order == 'all' and sex == 'women'")


def test_the_shared_histories_give_the_right_figure_or_the_reason_why_not(shared):
    folder = shared / "histories"
    countries = yaml.safe_load((folder / "config.yaml").read_text())["countries"]

    def outcome(entry, figure):
        """The figure or None, and all that is said and shown with it."""
        source, define, settings = (
            folder / entry.pop("survey"),
            entry.pop("define", {}),
            entry.pop("fertility", {}),
        )
        reading = with_paths(check_settings(entry), folder)
        if figure not in ("tfr", "levels"):
            transition = extend(define).transition(figure)
            counts = split(read_survey(source, **reading), transition, "women", 10, True)
            events = counts.matrix.query("age >= 15")["events"].sum() if counts.about["collected"] else None
            return events, " ".join(
                fit_profile(source, figure, "women", define=define, **reading).fit["notes"]
            )
        fertility = fertility_rates(source, **reading, **settings)
        totals, said = total_fertility(fertility), " ".join(fertility.notes) + fertility.table.to_csv()
        if figure == "levels":
            return (totals["covariate"] != "all").sum(), said
        return next(iter(totals.query("covariate == 'all'")["value"]), None), said

    wrong = {}
    for case in pd.read_csv(folder / "expected.csv", keep_default_na=False).itertuples():
        try:
            found, said = outcome(countries[case.country], case.figure)
        except MaplesError as error:
            found, said = None, str(error)
        if case.outcome == "right":
            right = found == pytest.approx(float(case.value), rel=float(case.within))
        else:
            seen = (found is not None, bool(re.search(case.message, said)))
            right = (
                seen
                == {"refused": (False, True), "noted": (True, True), "hidden": (True, False)}[case.outcome]
            )
        if not right:
            wrong[case.country] = found, said[:300]
    assert not wrong


def test_a_row_for_each_child_and_wave_rules_out_the_births_and_nothing_else():
    waves = pd.concat([BIRTHS, BIRTHS.query("born < 1380")])
    assert not births_obstacle(linked(BIRTHS), "women")
    survey = linked(waves)
    assert sign(survey, "ch1") == sign(survey, "ch3") == "repeated_births"
    assert sign(linked(waves, total="parity"), "ch1") == "more_than_total"
    assert sign(read_survey(wide(waves), columns=COLUMNS | {"births": {"cmc": "kid{n}"}}), "ch2")

    profile = fit_profile(survey, "TR11", "women")
    assert profile.fit["status"] == "not_collected"
    assert profile.fit["notes"][0].kind == "survey.cannot_be_true"
    assert fertility_rates(survey).table.empty
    assert "ych1" not in survey.to_frame()
    np.testing.assert_array_equal(survey.dates["marr"], linked(BIRTHS).dates["marr"])
    assert not why_not(survey, extend({}).transition("TR1"), "women")
    assert "is dropped. For women, some dates cannot" in " ".join(
        split(survey, "TR1", "women", 10, True).about["notes"]
    )
    checked = check_survey(WOMEN, columns=COLUMNS | {"births": LINK}, linked={"births": waves})
    assert re.search(r"TR11 .* not estimated \[1\]", checked)


def linked(births, women=WOMEN, **entry):
    return read_survey(women, columns=COLUMNS | {"births": LINK | entry}, linked={"births": births})


@pytest.mark.parametrize(
    ("births", "found"),
    [
        (BIRTHS.drop_duplicates("id"), "no_second_birth"),
        (BIRTHS[~BIRTHS.duplicated("id") | (BIRTHS["id"] < 5)], "no_second_birth"),
        (pd.concat([BIRTHS, BIRTHS.assign(born=BIRTHS["born"] - 2)]), "births_too_close"),
        (BIRTHS.assign(born=BIRTHS["born"] - 200), "mothers_ages"),
    ],
)
def test_births_that_no_population_has(births, found):
    assert sign(linked(births), "ch1") == found


def test_recent_births_without_a_total_give_rates_only_as_far_back_as_they_go():
    recent = linked(BIRTHS.query("born >= 1390 - 60"))
    assert births_obstacle(recent, "women")
    rates = total_fertility(fertility_rates(recent, months=[36, 120]))
    assert rates["value"].tolist() == total_fertility(fertility_rates(linked(BIRTHS)))["value"].tolist()


def test_each_sex_is_judged_by_itself():
    both = WOMEN.assign(sex=1 + WOMEN["id"] % 2)
    waves = pd.concat([BIRTHS, BIRTHS[BIRTHS["id"] % 2 == 0]])
    survey = read_survey(both, columns=COLUMNS | {"sex": "sex", "births": LINK}, linked={"births": waves})
    assert (sign(survey, "ch1", "men"), sign(survey, "ch1")) == ("repeated_births", "")
    assert not fertility_rates(survey).table.query("sex == 'men'").size
    assert len(total_fertility(fertility_rates(survey))) == 1


def test_linked_unions_with_one_row_for_each_person():
    unions = WOMEN.dropna().assign(until=lambda rows: (rows["wed"] + 30).where(rows["wed"] < 1300))
    entry = {"linked": "unions", "key": "id", "start": {"cmc": "wed"}, "end": {"cmc": "until"}}
    survey = read_survey(WOMEN, columns=COLUMNS | {"unions": entry}, linked={"unions": unions})
    assert (sign(survey, "partn2"), sign(survey, "diss")) == ("no_second_union", "")
    # The row that a `where` kept need not be the first union.
    kept = {"linked": {"unions": unions.assign(last=1)}, "where": {"last": [1]}}
    assert sign(read_survey(WOMEN.assign(last=1), columns=COLUMNS | {"unions": entry}, **kept), "diss")


def test_a_list_of_unions_needs_the_present_one():
    first = WOMEN.dropna().query("wed < 1300").assign(until=lambda rows: rows["wed"] + 20)
    former = pd.concat([first, first.assign(wed=first["wed"] + 30, until=first["wed"] + 50)])
    entry = {"linked": "unions", "key": "id", "start": {"cmc": "wed"}, "end": {"cmc": "until"}}
    for unions, found in ((entry, "nobody_in_a_union"), ([entry, {"start": {"cmc": "now"}}], "")):
        women = WOMEN.assign(now=WOMEN["wed"] * 0 + 1380)
        survey = read_survey(women, columns=COLUMNS | {"unions": unions}, linked={"unions": former})
        assert sign(survey, "partn") == found


def test_a_childless_woman_may_have_a_row_among_the_births():
    rows = WOMEN[["id"]].merge(BIRTHS, how="left")
    with pytest.raises(MaplesError, match="every respondent has a row"):
        linked(rows)
    for entry in ({"total": "parity"}, {"never": [""]}):
        np.testing.assert_array_equal(linked(rows, **entry).dates["ch1"], linked(BIRTHS).dates["ch1"])


def test_the_same_union_in_the_columns_of_two_waves():
    survey = read(partn={"cmc": "wed"}, partn2={"cmc": "wed"})
    assert (sign(survey, "partn2"), sign(survey, "partn")) == ("repeated_unions", "")


@pytest.mark.parametrize("kind", SCALES)
@pytest.mark.parametrize("date", ["div", "moved"])
def test_spells_that_still_last_may_not_end_at_the_interview(kind, date):
    true_end = WOMEN["wed"] + 1 + WOMEN["id"] * 7 % 300
    women = WOMEN.assign(end=SCALES[kind](true_end.clip(upper=1390)), over=(true_end < 1390) * 1)
    survey = read(women, extra_dates=["moved"], **{date: {kind: "end"}})
    assert (sign(survey, date), sign(survey, "marr")) == ("at_the_interview", "")
    told = {kind: "end", "when": {"column": "over", "codes": [1]}}
    assert date in read(women, extra_dates=["moved"], **{date: told}).collected["women"]


@pytest.mark.parametrize("lasting", [1389, 1391, 1385 + WOMEN["id"] % 12, 9999])
def test_spells_that_still_last_may_not_end_near_the_interview_or_at_an_unknown_date(lasting):
    true_end = WOMEN["wed"] + 1 + WOMEN["id"] * 7 % 300
    women = WOMEN.assign(end=true_end.mask(true_end >= 1390, lasting))
    assert sign(read(women, div={"cmc": "end", "unknown": [9999]}), "div") == "no_spell_lasts"


def test_an_event_may_not_often_follow_the_interview():
    women = WOMEN.assign(at=WOMEN["wed"].fillna(1391 + WOMEN["id"] % 30))
    assert sign(read(women, extra_dates=["moved"], moved={"cmc": "at"}), "moved") == "after_the_interview"


@pytest.mark.parametrize("kind", ["cmc", "year", "age"])
def test_a_cohabitation_does_not_end_at_its_wedding(kind):
    wed = WOMEN["wed"]
    parted = (wed + 1 + WOMEN["id"] * 7 % 300).where(lambda end: end < 1390)
    for end, found in ((parted, ""), (parted.mask(WOMEN["id"] % 2 == 0, wed), "ended_by_wedding")):
        dates = {"partn": wed - 14, "marr": wed, "diss": end}
        women = WOMEN.assign(**{f"at_{name}": SCALES[kind](date) for name, date in dates.items()})
        survey = read(women, **{name: {kind: f"at_{name}"} for name in dates})
        assert (sign(survey, "diss"), sign(survey, "marr")) == (found, "")


def test_a_code_with_a_fraction_is_found_in_a_stata_float(tmp_path):
    women = WOMEN.assign(at=SCALES["exact_age"](WOMEN["wed"]).fillna(999.6).astype("float32"))
    women.rename(columns={"int": "asked"}).to_stata(tmp_path / "women.dta", write_index=False)
    survey = read(tmp_path / "women.dta", int={"cmc": "asked"}, marr={"exact_age": "at", "never": [999.6]})
    np.testing.assert_array_equal(survey.dates["marr"], read().dates["marr"])


def test_one_code_among_counts_of_months_or_years_shows_by_its_label_or_its_distance():
    born = WOMEN.assign(at=(WOMEN["birth"] - 1).mask(WOMEN["id"] == 5, -7))
    with pytest.raises(MaplesError, match="'-7' seems to be a code"):
        read(born, birth={"months": "at", "since": 1900})
    born = WOMEN.assign(at=(WOMEN["birth"] // 12).mask(WOMEN["id"] == 5, -2))
    with pytest.raises(MaplesError, match="'-2' is not a number of years"):
        read(born, birth={"year": "at", "since": 1900})
    wed = WOMEN.assign(at=(WOMEN["wed"] - 1201).mask(WOMEN["id"] == 5, -9))
    read(wed, marr={"months": "at", "since": 2000})
    wed.attrs["variable_value_labels"] = {"at": {-9: "missing"}}
    with pytest.raises(MaplesError, match="seems to be a code"):
        read(wed, marr={"months": "at", "since": 2000})


@pytest.mark.parametrize(("scale", "code", "labels"), [(1, 8888, {}), (2000, 9999, {9999: "Missing"})])
def test_a_code_that_many_have_as_their_weight(scale, code, labels):
    women = WOMEN.assign(w=(scale * (1.0 + WOMEN["id"] % 3)).mask(WOMEN["id"] % 20 == 0, code))
    women.attrs["variable_value_labels"] = {"w": labels}
    with pytest.raises(MaplesError, match="leaves such rows out"):
        read(women, weight="w")
    assert len(read(women, weight={"column": "w", "unknown": [code]}).persons) == 665


def test_a_transition_that_competes_with_an_untrue_date_is_refused_too():
    women = WOMEN.assign(end=1390 + 0 * WOMEN["wed"], lost=(WOMEN["wed"] + 9).where(WOMEN["id"] % 9 == 0))
    survey = read(women, div={"cmc": "end"}, ved={"cmc": "lost"})
    assert why_not(survey, extend({}).transition("TR3"), "women").kind == "survey.cannot_be_true"


@pytest.mark.parametrize(
    ("kind", "code"), [("age", 96), ("age", 0), ("exact_age", 99), ("year", 2099), ("cmc", 99)]
)
def test_a_code_among_dates(kind, code):
    women = WOMEN.assign(at=SCALES[kind](WOMEN["wed"]).fillna(code), end=WOMEN["wed"] + 1)
    survey = read(women, marr={kind: "at"}, div={"cmc": "end"})
    assert sign(survey, "marr") == sign(survey, "div") == f"code_among_{'ages' if 'age' in kind else 'dates'}"
    assert not sign(read(women, marr={kind: "at", "never": [code]}), "marr")


def test_an_age_with_a_label_is_a_code_unless_the_label_is_an_age():
    women = WOMEN.assign(left=np.where(WOMEN["id"] % 4, 15, 7))
    for label, found in {
        "Still at home": "code_among_ages",
        "7. Never": "code_among_ages",
        "Under 8": "",
    }.items():
        women.attrs["variable_value_labels"] = {"left": {7: label, 15: "15 years"}}
        assert sign(read(women, exit={"age": "left"}), "exit") == found


def test_a_code_for_the_age_at_interview_refuses_the_survey():
    women = WOMEN.assign(age=((1390 - WOMEN["birth"]) // 12).mask(WOMEN["id"] % 10 == 0, 99))
    with pytest.raises(MaplesError, match="'99' seems to be a code"):
        read(women, birth={"age": "age"})
    assert len(read(women, birth={"age": "age", "unknown": [99]}).persons) == 630


@pytest.mark.parametrize("code", [-1, -9, 77, 98, 99, ".a", "Refused", "Don't know", None])
def test_a_refused_total_with_no_birth_is_unknown_and_not_none(code):
    refused = WOMEN["id"] % 10 == 0
    women = WOMEN.assign(parity=WOMEN["parity"].astype(object).mask(refused, code))
    births = BIRTHS[BIRTHS["id"] % 10 > 0]
    in_columns = wide(births).assign(parity=women["parity"])
    for survey in (
        linked(births, women, total="parity"),
        read_survey(in_columns, columns=COLUMNS | {"births": {"cmc": "kid{n}", "total": "parity"}}),
    ):
        assert np.isnan(survey.dates["ch1"]).sum() == cases(survey, "total_untold") == refused.sum()


def test_a_total_that_spss_declares_missing_or_labels_so(tmp_path):
    women = WOMEN.assign(parity=WOMEN["parity"].mask(WOMEN["id"] % 10 == 0, 19))
    for declared in (
        {"missing_ranges": {"parity": [19]}},
        {"variable_value_labels": {"parity": {19: "Refusal"}}},
    ):
        pyreadstat.write_sav(women, tmp_path / "women.sav", **declared)
        survey = linked(BIRTHS[BIRTHS["id"] % 10 > 0], tmp_path / "women.sav", total="parity")
        assert cases(survey, "total_untold") == 70
        assert not births_obstacle(survey, "women")


def test_a_total_that_was_skipped_is_none():
    right, none = linked(BIRTHS, total="parity"), WOMEN["parity"] == 0

    def with_total(rows, code, **entry):
        women = WOMEN.assign(parity=WOMEN["parity"].astype(object).mask(rows, code))
        return linked(BIRTHS, women, total="parity", **entry)

    assert_same_survey(with_total(none, None), right)
    assert_same_survey(with_total(none, "Not applicable"), right)
    assert_same_survey(with_total(WOMEN["wed"].isna(), None), right)
    assert sign(with_total(none, -4), "ch1") == "code_for_none"
    assert_same_survey(with_total(none, -4, never=[-4]), right)


def test_a_refused_number_of_unions():
    refused = WOMEN["id"] % 10 == 0
    women = WOMEN.assign(wed=WOMEN["wed"].mask(refused), unions=(WOMEN["wed"].notna() * 1).mask(refused, 98))
    survey = read(women, marr=None, unions={"start": {"cmc": "wed"}, "total": "unions"})
    assert np.isnan(survey.dates["partn"]).sum() == refused.sum()


@pytest.mark.parametrize(("rows", "code"), [(1, 4321), (1, 9999), (30, 9999), (30, 999.99)])
def test_a_stray_weight_refuses_the_survey_until_it_is_declared(rows, code):
    women = WOMEN.assign(w=(1 + WOMEN["id"] % 7 / 4).mask(WOMEN["id"] <= rows, code))
    with pytest.raises(MaplesError, match=r"column 'w', row 1: .*unknown: \[CODE\]"):
        read(women, weight="w")
    assert_same_survey(read(women, weight={"column": "w", "unknown": [code]}), read(women[rows:], weight="w"))


def test_body_weight_is_neither_proposed_nor_taken_silently(tmp_path):
    pounds = np.random.default_rng(1).normal(170, 30, len(WOMEN)).round()
    women, file = WOMEN.assign(rweight=pounds, weight=pounds, v5=1.5), tmp_path / "men.dta"
    assert proposed_weight(open_source(women.drop(columns="weight"), (), None)) is None
    assert proposed_weight(open_source(women.assign(height=70), (), None)) is None
    for label, found in {
        "Weight": "weight",
        "Weight without shoes": None,
        "Personal ideal weight": None,
    }.items():
        assert proposed_weight(Source("men", ["weight"], None, descriptions={"weight": label})) == found
    assert read(women).about["notes"][0].kind == "survey.like_body_weight"
    women.rename(columns={"int": "asked"}).to_stata(
        file, variable_labels={"weight": "Weight in pounds", "v5": "Sample weight"}
    )
    assert proposed_weight(open_source(file, (), None)) == "v5"
    with pytest.raises(MaplesError, match="body weight"):
        read_survey(file, columns=COLUMNS | {"int": {"cmc": "asked"}})


@pytest.mark.parametrize(("name", "shift"), [("ET7", 92), ("NP3", 519), ("NP7", -681), ("KE7", None)])
def test_another_calendar_rules_out_calendar_years_until_it_is_shifted(name, shift):
    women = WOMEN.rename(columns={"id": "caseid", "birth": "v011", "int": "v008"}).assign(v000=name, v005=1)
    obstacle = calendar_obstacle(read_survey(women, preset="dhs"))
    assert (obstacle.facts["why"].facts["shift"] if obstacle else None) == shift
    assert not calendar_obstacle(read_survey(women, preset="dhs", shift_months=0))


def test_years_saved_as_the_first_of_january_earn_a_note():
    women = WOMEN.assign(wed=SCALES["year"](WOMEN["wed"]).map("{:.0f}-01-01".format, na_action="ignore"))
    assert [note.kind for note in read(women, marr={"date": "wed"}).about["notes"]] == ["survey.one_month"]


def test_letter_codes_that_were_lost_earn_a_note():
    table = pd.DataFrame({"RESPID": [1, 2], "PERSWGT": 1, "SEX": 2, "BORN_Y": 1970, "YEAR_S": 2005})
    for year, lost in ((None, True), (".a", False)):
        survey = read_survey(table.assign(KID_1=1, KID_Y1=[1995, year]), preset="harmonized_histories")
        assert ("survey.lost_letter_codes" in [note.kind for note in survey.about["notes"]]) == lost
