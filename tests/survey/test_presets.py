import zipfile

import numpy as np
import pandas as pd
import pyreadstat
import pytest
import yaml

from maples import MaplesError, check_survey, read_survey
from maples.episodes.definitions import BUILT_IN
from maples.episodes.split import split
from maples.episodes.support import why_not
from maples.survey.read import READING_KEYWORDS
from tests.surveys import CMC_0, assert_same_survey, cases, dates_by_id, month, population

NEVER, UNKNOWN = np.inf, np.nan


def totals(survey, transition, sex, wl):
    return split(survey, transition, sex, wl, True).matrix.query("age >= 15")[["events", "exposure"]].sum()


def test_ess9(shared):
    survey = read_survey(shared / "surveys" / "ess9_italy.sav", preset="ess9", where={"cntry": "IT"})
    assert cases(survey, "left_out", "birth") == 21
    assert cases(survey, "months_drawn", "birth") == 2724
    found = [totals(survey, name, sex, 20)["events"] for name in ("TR1", "TR11") for sex in ("men", "women")]
    assert found == pytest.approx([240, 219, 261, 258], rel=0.02)


def test_an_integrated_file_needs_a_choice_of_country(shared):
    italy, _ = pyreadstat.read_sav(shared / "surveys" / "ess9_italy.sav", user_missing=True)
    both = pd.concat([italy, italy.iloc[:500].assign(cntry="NO")]).drop(columns=["stratum", "psu"])
    with pytest.raises(MaplesError, match=r"several surveys.*'IT', 'NO'"):
        read_survey(both, preset="ess9")
    assert read_survey(both, preset="ess9", where={"cntry": "NO"}).about["rows"] == 500


def test_dhs(shared):
    path = shared / "surveys" / "dhs_model.dta"
    survey = read_survey(path, preset="dhs")
    found = [value for name in ("TR1", "TR11", "TR12") for value in totals(survey, name, "women", 10)]
    assert found == pytest.approx([2087.36, 19248.80, 2731.81, 18709.54, 2406.65, 9039.42], abs=0.006)
    assert cases(read_survey(path, preset="dhs", earliest_age=14), "too_early", "marr") == 542


@pytest.mark.parametrize(("file", "preset"), [("ess9_italy.sav", "ess9"), ("dhs_model.dta", "dhs")])
def test_check_names_the_preset_that_fits(shared, file, preset):
    assert f"preset: {preset}\n" in check_survey(shared / "surveys" / file)


@pytest.mark.parametrize(
    ("file", "settings", "expected"),
    [
        ("AWIR70.rda", {"preset": "dhs"}, {"TR11": [1045.41, 7634.18]}),
        ("EMIR70.rda", {"preset": "dhs"}, {"TR11": [1038.94, 7379.32]}),
        (
            "EMIR70.rda",
            {"preset": "dhs", "columns": {"all_women_factor": None}, "sample": "all"},
            {"TR11": [1038.94, 5109.64]},
        ),
        (
            "MICS2014Wm.RData",
            {"preset": "mics"},
            {"TR1": [15265.58, 167327.31], "TR11": [14621.87, 205665.54]},
        ),
    ],
)
def test_r_files_as_released(shared, file, settings, expected):
    survey = read_survey(shared / "surveys" / file, **settings)
    for name, figures in expected.items():
        assert list(totals(survey, name, "women", 10)) == pytest.approx(figures, abs=0.006)
    assert survey.about["all_births"] == (settings["preset"] == "dhs")


def pasted(text):
    """The country that the end of `maples check` describes."""
    return yaml.safe_load(text.partition("config.yaml:\n")[2])


def read_as_check_says(path):
    country = pasted(check_survey(path))
    return read_survey(country["survey"], **{key: country[key] for key in READING_KEYWORDS if key in country})


def test_nsfg_2002_gives_the_events_of_the_recoded_file(shared, nsfg):
    survey = read_as_check_says(shared / "surveys" / "nsfg" / "2002FemResp.dat.gz")
    assert (survey.design.psus, survey.about["all_births"]) == (168, True)
    for number in (1, 2, 3, 4, 5, 9, 10, 11, 12, 13, 14):
        found, expected = (totals(each, f"TR{number}", "women", 10)["events"] for each in (survey, nsfg))
        assert found == pytest.approx(expected, rel=0.005 if number == 1 or number > 10 else 0.05), number


def test_nsfg_2015_has_years_only(shared):
    survey = read_as_check_says(shared / "surveys" / "nsfg" / "2015_2017_FemRespData.dat.gz")
    found = [totals(survey, name, "women", 10)["events"] for name in ("TR1", "TR11")]
    assert found == pytest.approx([1193, 1309], rel=0.02)
    assert cases(survey, "months_drawn", "birth") == 5554


def nsfg_2017():
    """A divorced mother of twins, in the columns of 2017–2019."""
    woman = {"CASEID": 1, "WGT2017_2019": 9.5, "CMINTVW": 1420, "AGER": 40, "PARITY": 3}
    woman |= {"MARDAT01": 2002, "MARDIS01": 2015, "MAREND01": 1}
    pregnancies = {"CASEID": 1, "OUTCOME": [1, 4, 1], "DATEND": [2004, 2005, 2008], "NBRNLV_S": [2, None, 1]}
    return pd.DataFrame([woman]), pd.DataFrame(pregnancies)


def test_nsfg_2017_keeps_twins_and_says_how_it_dates_a_divorce():
    women, pregnancies = nsfg_2017()
    survey = read_survey(women, preset="nsfg", linked={"births": pregnancies})
    assert list(dates_by_id(survey).loc[1, ["ch1", "ch2", "ch3", "div"]] // 12) == [2004, 2004, 2008, 2015]
    assert "no date of divorce" in survey.about["notes"][0]


def test_appended_nsfg_cycles_are_several_surveys():
    women, _ = nsfg_2017()
    earlier = women.rename(columns={"WGT2017_2019": "WGT2015_2017"}).assign(CASEID=2)
    with pytest.raises(MaplesError, match=r"several surveys.*WGT2015_2017.*WGT2017_2019"):
        read_survey(pd.concat([earlier, women]), preset="nsfg")


def test_a_forgotten_dictionary_is_named(shared):
    with pytest.raises(MaplesError, match=r"Add `dictionary: \S*2002FemResp\.dct`"):
        read_survey(shared / "surveys" / "nsfg" / "2002FemResp.dat.gz", preset="nsfg")


def test_nsfg_2022_has_other_names_and_codes():
    woman = {"CaseID": 1, "WGT2022_2023": 9.5, "VEST": 1, "VECL": 1, "CMINTVW": 1475, "AGER": 40, "HIEDUC": 8}
    woman |= {
        "PARITY": 0,
        "RMARITAL": 2,
        "WNSTRTCP_Y": 2020,
        "PREVCOHB": 1,
        "STRTOTH1_Y": 2003,
        "STPTOGC1_Y": 2005,
    }
    woman |= {"STRTOGHX_Y_1": 2008, "MARDAT01": 2010, "MARDIS01": 2015, "MAREND01": 1}
    survey = read_survey(pd.DataFrame([woman]), preset="nsfg")
    years = dates_by_id(survey).loc[1, ["partn", "diss", "partn2", "marr", "div", "diss2", "partn3"]] // 12
    assert list(years) == [2003, 2005, 2008, 2010, 2015, 2015, 2020]
    assert list(survey.columns["edu"]) == ["tertiary"]
    with pytest.raises(MaplesError, match="no column 'parity'"):  # as in the men's file
        read_survey(pd.DataFrame([woman]).drop(columns="PARITY"), preset="nsfg")


@pytest.mark.filterwarnings("ignore:.*categor")
@pytest.mark.parametrize("labels", [False, True])
def test_ess9_through_pandas(shared, labels):
    path = shared / "surveys" / "ess9_italy.sav"
    frame = pd.read_spss(path, convert_categoricals=labels)
    assert_same_survey(read_survey(frame, preset="ess9"), read_survey(path, preset="ess9"))


def ess():
    person = {"cntry": "ZZ", "dweight": 1.0, "pweight": 3.0, "gndr": "Female", "yrbrn": 1970, "inwyys": 2018}
    person |= {"eisced": 0, "evmar": "No", "maryr": None}
    exits = [1995, "Still in parental home, never left 2 months", None]
    return pd.DataFrame(
        [{"idno": n, **person, "lvpntyr": left, "dweight": n} for n, left in enumerate(exits, 1)]
    )


def test_an_ess_file_with_labels_and_few_columns():
    survey = read_survey(ess(), preset="ess9")
    np.testing.assert_equal(list(dates_by_id(survey)["exit"] // 12)[::2], [1995, UNKNOWN])
    assert dates_by_id(survey)["exit"][2] == NEVER
    assert sorted(survey.persons["weight"]) == pytest.approx([0.5, 1, 1.5])
    assert "edu" not in survey.collected["women"]


def test_an_ess_file_without_weights_never_takes_pweight():
    unweighted = ess().drop(columns="dweight").assign(pweight=[1.0, 2.0, 3.0])
    survey = read_survey(unweighted, preset="ess9")
    assert list(survey.persons["weight"]) == [1, 1, 1]
    assert "all count alike" in survey.about["notes"][0]
    assert "pweight" not in check_survey(unweighted)


def test_other_forms_of_an_ess_file():
    expected = read_survey(ess(), preset="ess9")
    assert_same_survey(read_survey(ess().rename(columns={"inwyys": "inwyye"}), preset="ess9"), expected)
    survey = read_survey(ess().assign(pspwght=None), preset="ess9")
    assert_same_survey(survey, expected)
    assert survey.about["notes"] == ["'pspwght' is empty, so the weight is 'dweight'."]


def dhs():
    women, births = population()
    table = women.rename(
        columns={"id": "caseid", "birth": "v011", "int": "v008", "wed": "v509", "parity": "v201"}
    )
    place = births.groupby("id").cumcount(ascending=False) + 1
    wide = births.assign(n=place.map("b3_{:02}".format)).pivot(index="id", columns="n", values="born")
    cluster = table["caseid"] % 40
    return table.assign(v000="ZZ7", v001=cluster, v021=cluster, v022=cluster % 4, v005=1e6).join(
        wide, on="caseid"
    )


@pytest.mark.parametrize(
    "form",
    [
        lambda table: table.rename(columns=lambda name: name.upper().replace("_", "$")),
        lambda table: table.rename(columns=lambda name: name.upper().replace("_", ".")),
        lambda table: table.drop(columns="v021"),
        lambda table: table.assign(v021=None, awfactt=None, v020="All woman sample"),
        lambda table: table.assign(v021=0, awfactt=100),
        lambda table: table.assign(awfactt=0),
        lambda table: table.assign(mv008=table["v008"].where(table["v509"].notna())),
        lambda table: table.assign(awfactt=np.where(table["caseid"] % 2, 100, np.nan)),
        lambda table: table.rename(columns=lambda name: name.replace("b3_0", "b3_")),
    ],
)
def test_forms_of_a_dhs_file(form):
    survey = read_survey(form(dhs()), preset="dhs")
    assert_same_survey(survey, read_survey(dhs(), preset="dhs"))
    assert (survey.design.psus, survey.about["notes"], survey.about["all_births"]) == (40, [], True)


def test_a_factor_that_is_switched_off_still_marks_the_ever_married():
    table = dhs().dropna(subset="v509").drop(columns="v509").assign(awfactt=130)
    survey = read_survey(table, preset="dhs", columns={"all_women_factor": None})
    assert "awfactt is above 100" in why_not(survey, BUILT_IN.transition("TR11"), "women")


def test_what_a_dhs_file_says_of_its_survey():
    assert "v020 is 1" in read_survey(dhs().assign(v020=1), preset="dhs").sample["women"].ever_married
    ever_married = dhs().dropna(subset="v509").assign(v020=1, awfactt=130)
    assert "of the whole" in read_survey(ever_married, preset="dhs", where={"v022": 1}).about["notes"][0]
    ethiopia = dhs().assign(v000="ET7")
    assert "shift_months: 92" in read_survey(ethiopia, preset="dhs").about["notes"][0]
    assert read_survey(ethiopia, preset="dhs", shift_months=92).about["notes"] == []

    two = pd.concat([dhs(), dhs().assign(v000="YY6", caseid=lambda table: table["caseid"] + 1000)])
    with pytest.raises(MaplesError, match=r"several surveys.*v000"):
        read_survey(two, preset="dhs")
    assert pasted(check_survey(two)) == {"preset": "dhs", "where": {"v000": "VALUE"}}
    assert read_survey(two, preset="dhs", where={"v000": ["YY6", "ZZ7"]}).design.psus == 80
    with pytest.raises(MaplesError, match="one row per birth"):
        check_survey(dhs().assign(bidx=1))


@pytest.mark.parametrize(
    ("form", "cause"),
    [
        (lambda table: table.dropna(subset="v509").assign(mv008=1390, awfactt=130), "of couples"),
        (lambda table: table.assign(pidx=1), "one row per birth"),
        (lambda table: table.add_prefix("h"), "not the file that the preset dhs reads"),
        (lambda table: table.assign(awfactt=1.3), "below 1"),
    ],
)
def test_other_recodes_are_not_taken_for_the_women(form, cause):
    with pytest.raises(MaplesError, match=cause):
        read_survey(form(dhs()), preset="dhs")


def test_check_fails_on_a_file_that_its_preset_cannot_read():
    with pytest.raises(MaplesError, match=r"(?s)negative weight.*preset: dhs"):
        check_survey(dhs().assign(v005=-1))


def test_check_shows_no_year_of_a_single_family():
    table = check_survey(dhs()).partition("Codes")[0]
    assert "ch5, … (later children)" in table
    assert "ch6" not in table


@pytest.mark.parametrize(("third_label", "levels"), [("Higher", 3), ("Secondary +", 0)])
def test_mics_6_as_downloaded(tmp_path, third_label, levels):
    women, births = population()

    def keyed(table):
        return table.assign(HH1=table["id"] // 20, HH2=table["id"] % 20 // 2, LN=table["id"] % 2)

    wm = keyed(women).rename(columns={"birth": "WDOB", "int": "WDOI", "wed": "WDOM", "parity": "CEB"})
    wm = wm.assign(wmweight=1.0, welevel=wm["id"] % 3)
    labels = {"welevel": {0: "Pre-primary or none", 1: "Lower secondary", 2: third_label}}
    pyreadstat.write_sav(wm, tmp_path / "wm.sav", variable_value_labels=labels)
    pyreadstat.write_sav(keyed(births).rename(columns={"born": "BH4C"}), tmp_path / "bh.sav")
    with zipfile.ZipFile(tmp_path / "mics.zip", "w") as archive:
        for name in ("wm.sav", "bh.sav"):
            archive.write(tmp_path / name, f"Land MICS6 SPSS Datasets/{name}")

    for path in (tmp_path / "wm.sav", tmp_path / "mics.zip" / "wm.sav", tmp_path / "mics.zip"):
        survey = read_as_check_says(path)
        held = np.concatenate([survey.dates[name] for name in survey.births])
        assert sorted(held[np.isfinite(held)] - CMC_0) == sorted(births["born"])
        assert survey.columns["edu"].remove_unused_categories().categories.size == levels
        assert "welevel" in survey.about["notes"][0]


def harmonized(*persons):
    """Each person is a list of unions, and each union gives its events as (answer, year)."""
    rows = []
    for number, unions in enumerate(persons, start=1):
        row = {"RESPID": number, "COUNTRY": 2501, "SEX": 2, "PERSWGT": 1.0, "EDU_3": 3, "BORN_Y": 1950}
        row |= {"IBORN_M": 1, "YEAR_S": 2005, "IMONTH_S": 6, "KID_1": 1, "KID_Y1": 1980, "IKID_M1": 5}
        for n, union in enumerate([*unions, {}, {}, {}, {}][:4], start=1):
            for event in ("UNION", "MARR", "SEP", "DIV"):
                answer, year = union.get(event, (0 if event == "UNION" or union else "b", "b"))
                row |= {
                    f"{event}_{n}": answer,
                    f"{event}_Y{n}": year,
                    f"I{event}_M{n}": "b" if year in ("a", "b") else 3,
                }
        rows.append(row)
    return pd.DataFrame(rows)


@pytest.mark.parametrize(
    "form", [lambda table: table.assign(BORN_Y=None), lambda table: table.drop(columns="BORN_Y")]
)
def test_harmonized_histories_of_italy(form):
    ended = {"UNION": (1, 1975), "SEP": (2901, 1990)}
    table = harmonized([ended], []).replace("b", None).assign(COUNTRY=3801, AGE_R=55)
    survey = read_survey(form(table), preset="harmonized_histories")
    assert ((survey.dates["int"] - survey.dates["birth"]) // 12 == 55).all()
    has_ended = np.isfinite(survey.dates["diss"])
    assert has_ended.sum() == 1
    assert np.isnan(survey.numbers["died"][has_ended]).all()


def test_harmonized_histories(tmp_path):
    def union(start, **events):
        return {"UNION": (1, start), **events}

    table = harmonized(
        [
            union(1970, SEP=(1, 1972)),
            union(1973, SEP=(1, 1975)),
            union(1976, MARR=(1, 1977), SEP=(1, 1980), DIV=(1, 1982)),
            union(1985, MARR=(1, 1986)),
        ],
        [union(1970, MARR=(1, 1970), SEP=(2, 1990))],
        [union(1970, MARR=(1, "a"))],
        [union(1970, MARR=("a", "a"))],
        [],
    )
    tags = {name: ["a", "b"] for name in table if table[name].isin(["a", "b"]).any()}
    table = pd.concat([table, table.iloc[:1].assign(COUNTRY=3801, **dict.fromkeys(tags, 0))]).astype(
        dict.fromkeys(tags, object)
    )
    labels = {"EDU_3": {1: "Low", 2: "Medium", 3: "High"}}
    pyreadstat.write_dta(table, tmp_path / "hh.dta", missing_user_values=tags, variable_value_labels=labels)
    survey = read_survey(tmp_path / "hh.dta", preset="harmonized_histories", where={"COUNTRY": 2501})

    def march(*years):
        return [month(year, 3) for year in years]

    dates = dates_by_id(survey)[["marr", "div", "ved", "marr2", "partn", "diss", "partn3"]].to_numpy()
    expected = [
        [*march(1977, 1982), NEVER, *march(1986, 1970, 1972, 1976)],
        [*march(1970), NEVER, *march(1990), NEVER, *march(1970, 1990), NEVER],
        *[[UNKNOWN] * 4 + [*march(1970), NEVER, NEVER]] * 2,
        [NEVER] * 7,
    ]
    np.testing.assert_array_equal(dates, expected)
    assert set(survey.columns["edu"]) == {"tertiary"}
    assert "exit" not in survey.collected["women"]
