import numpy as np
import pandas as pd
import pyreadstat
import pytest

from maples import MaplesError, check_survey, read_survey
from maples.episodes.split import split
from tests.surveys import cases, dates_by_id, month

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
