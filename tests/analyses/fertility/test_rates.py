import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from maples import MaplesError, fertility_rates
from maples.analyses.fertility.section import fertility_section
from maples.analyses.fertility.store import load_fertility, save_fertility
from maples.analyses.fertility.tables import total_in_words
from maples.notes.note import to_records
from maples.output import read_json, write_csv, write_json
from tests.analyses.life_tables.known_cohort import Fieldwork, interviews

KEYS = ["period", "covariate", "level", "order", "indicator", "age"]
BY_CODE = {"column": "v106", "levels": {str(code): [code] for code in range(4)}}
INTERVIEW = 1390  # October 2015, as a century month
BIRTHS = [f"b3_{n:02}" for n in range(1, 21)]


def women(seed, size=400, monthly=0.015, ages=(15, 50)):
    """A DHS file of women whose chance of a birth is the same in each month from 15 on."""
    rng = np.random.default_rng(seed)
    interview = INTERVIEW - rng.integers(0, 4, size)
    birth = interview - rng.integers(12 * ages[0], 12 * ages[1], size)
    histories = np.full((size, len(BIRTHS)), np.nan)
    for row in range(size):
        months = np.arange(birth[row] + 180, interview[row] + 1)
        born = months[rng.random(len(months)) < monthly][::-1][: len(BIRTHS)]
        histories[row, : len(born)] = born
    psu = np.arange(size) % 20
    columns = {"caseid": np.arange(size), "v005": rng.integers(500_000, 2_000_000, size), "v008": interview}
    columns |= {"v011": birth, "v021": psu, "v022": psu % 4, "v149": rng.integers(0, 6, size)}
    columns |= {"v201": np.isfinite(histories).sum(axis=1), "v025": psu % 2 + 1}
    return pd.DataFrame(columns | dict(zip(BIRTHS, histories.T, strict=True)))


def figure(fertility, indicator="tfr", order="all", period="1-36", covariate="all"):
    table = fertility.table
    chosen = table[["indicator", "order", "period", "covariate"]] == [indicator, order, period, covariate]
    return table[chosen.all(axis=1)]


def rates_of(frame, **settings):
    return fertility_rates(frame, preset="dhs", **settings)


@pytest.mark.parametrize(
    ("file", "settings"),
    [
        ("dhs_model.dta", {"years": [(2010, 2014)], "by": "v106", "columns": {"v106": BY_CODE}}),
        ("AWIR70.rda", {"by": "v025"}),
        (
            "EMIR70.rda",
            {
                "by": "v025",
                "define": {
                    "covariates": {"v025": {"column": "v025", "factor": {"column": "awfactu", "scale": 0.01}}}
                },
            },
        ),
    ],
)
def test_the_reference_values_and_errors(shared, file, settings):
    expected = pd.read_csv(shared / "reference" / "fertility.csv", dtype={"level": str, "age": "Int64"})
    found = rates_of(shared / "surveys" / file, **settings).table
    both = expected[expected["survey"] == file].merge(found, on=KEYS, how="left", validate="1:1")
    assert len(both) >= 3
    np.testing.assert_allclose(both[["value_y", "se_y"]], both[["value_x", "se_x"]], atol=1e-5, rtol=0)


@pytest.mark.parametrize(("file", "documented"), [("dhs_model.dta", 0.162123), ("EMIR70.rda", 0.091983)])
def test_the_general_fertility_rate_is_that_of_dhs_rates(shared, file, documented):
    general = figure(rates_of(shared / "surveys" / file, by=[]), "gfr").iloc[0]
    assert (general["value"], general["ages"]) == (pytest.approx(documented, abs=1e-6), "")


@given(st.integers(0, 1000), st.integers(1, 120), st.sampled_from([1, 2, 61]))
def test_a_walk_through_each_month_gives_the_same_births_and_exposure(seed, length, first):
    months = first + length - 1
    frame = women(seed, size=25)
    weights = frame["v005"] / frame["v005"].mean()
    births, exposure = np.zeros(7), np.zeros(7)
    for (_, woman), weight in zip(frame.iterrows(), weights, strict=True):
        for month in range(int(woman["v008"]) - months, int(woman["v008"]) - first + 1):
            if 0 <= (group := int(month - woman["v011"]) // 60 - 3) < 7:
                exposure[group] += weight / 12
                births[group] += weight * (woman[BIRTHS] == month).sum() if month in woman.to_numpy() else 0
    fertility = rates_of(frame, months=[(first, months)], by=[])
    found, general = (figure(fertility, name, period=f"{first}-{months}") for name in ("asfr", "gfr"))
    assert general["value"].item() == pytest.approx(births.sum() / exposure[:6].sum())
    np.testing.assert_allclose(found["exposure"], exposure[exposure > 0])
    np.testing.assert_allclose(found["births"], births[exposure > 0])


def test_a_known_rate_comes_back_and_the_parts_add_up():
    fertility = rates_of(women(1, size=3000), by=["EDU", "v025"])
    for indicator, truth in (("tfr", 35 * 12 * 0.015), ("mean_age", 32.5)):
        row = figure(fertility, indicator).iloc[0]
        assert abs(row["value"] - truth) < 3 * row["se"] < 0.2 * truth
    total = figure(fertility).iloc[0]
    orders = [figure(fertility, order=order)["value"].item() for order in ("1", "2", "3", "4", "5+")]
    assert sum(orders) == pytest.approx(total["value"])
    for covariate in ("EDU", "v025"):
        parts = figure(fertility, covariate=covariate)[["births", "exposure", "cases"]].sum()
        np.testing.assert_allclose(parts, total[parts.index].astype(float))


def test_the_errors_of_the_mean_age_and_the_general_rate_agree_with_the_jackknife():
    frame = women(2, size=2000).assign(v022=1)
    whole, without = rates_of(frame), [rates_of(frame[frame["v021"] != psu], by=[]) for psu in range(20)]
    for indicator in ("mean_age", "gfr"):
        jackknife = np.sqrt(19 * np.var([figure(each, indicator)["value"].item() for each in without]))
        assert figure(whole, indicator)["se"].item() == pytest.approx(jackknife, rel=0.03)


def test_ranges_of_months_add_up_and_the_earlier_is_marked():
    fertility = rates_of(women(2), months=[36, [1, 60], [61, 120], 120], by=[])
    late, early, both = (
        figure(fertility, "gfr", period=name).iloc[0] for name in ("1-60", "61-120", "1-120")
    )
    assert late["births"] + early["births"] == pytest.approx(both["births"])
    assert (late["ages"], early["ages"]) == ("", "15-44")
    assert "at ages 15–44 only, women, months 61–120 before the interview" in repr(fertility)
    too_high = [note.facts["age"] for note in fertility.notes if note.kind == "fertility.truncated"]
    assert too_high == [39, 39]
    assert set(fertility.recent("women")["period"]) == {"1-36"}


def test_twins_count_twice_and_the_month_of_interview_not_at_all():
    frame = women(3, size=2, monthly=0, ages=(27, 28)).assign(v008=INTERVIEW, v201=[2, 1])
    frame.loc[0, BIRTHS[:2]], frame.loc[1, BIRTHS[0]] = INTERVIEW - 1, INTERVIEW
    fertility = rates_of(frame)
    assert [figure(fertility, order=order)["cases"].item() for order in ("all", "1", "2")] == [2, 1, 1]
    assert any("nobody reached the ages 15–19, 30–49" in note for note in fertility.notes)


def test_a_sum_over_some_ages_is_marked_wherever_it_shows(tmp_path):
    frame = women(3, ages=(15, 50))
    fertility = rates_of(frame, years=[[1995, 1999]], by=[])
    early = fertility.table.query("period == '1995-1999'")
    assert set(early.query("indicator != 'asfr'")["ages"]) == {"15-34"}
    assert set(fertility.table.query("period == '1-36' or indicator == 'asfr'")["ages"]) == {""}
    total = f"{figure(fertility, period='1995-1999')['value'].item():.2f}"
    assert f"Fertility at ages 15–34 only, women, 1995–1999: {total}" in repr(fertility)
    assert repr(fertility).count("Total fertility rate") == 1
    assert total_in_words(early) == f"{total} at ages 15–34"
    cells = fertility_section(fertility, tmp_path / "schedules.png").parts[1].cells.to_numpy()
    assert f"{total} (ages 15–34)" in cells
    thin = early.query("order == 'all' and thin").iloc[-1]
    assert thin["exposure"] < 125
    assert f"({1000 * thin['value']:.0f})" in cells

    gap = rates_of(frame[~(INTERVIEW - frame["v011"]).between(12 * 24, 12 * 39)])
    assert figure(gap)["ages"].item() == "15-24, 35-49"


def test_fertility_fell_in_the_dhs_model_file_at_the_ages_that_both_periods_have(shared):
    fertility = rates_of(shared / "surveys" / "dhs_model.dta", years=[[1995, 1999], [2010, 2014]], by=[])
    early, late = (figure(fertility, period=period).iloc[0] for period in ("1995-1999", "2010-2014"))
    assert (round(early["value"], 2), early["ages"]) == (4.40, "15-34")
    assert (round(late["value"], 2), late["ages"]) == (5.04, "")
    compared = [note.facts for note in fertility.notes if getattr(note, "kind", "") == "fertility.same_ages"]
    (facts,) = (each for each in compared if each["other_period"] == "2010–2014")
    assert facts["other"] == pytest.approx(
        5 * figure(fertility, "asfr", period="2010-2014")["value"][:4].sum()
    )
    assert facts["other"] < facts["own"] == pytest.approx(early["value"])


def test_results_stored_without_marks_or_records_open_with_their_marks(tmp_path):
    fertility = rates_of(women(3, ages=(15, 44)))
    save_fertility(fertility, tmp_path / "rates.csv", tmp_path / "fit.json")
    write_csv(fertility.table.drop(columns=["ages", "thin"]), tmp_path / "rates.csv")
    fit = read_json(tmp_path / "fit.json")
    for remark in fit["remarks"]["women"]:
        del remark["record"]
    write_json(fit, tmp_path / "fit.json")
    stored = load_fertility(tmp_path)
    assert (figure(stored)["ages"].item(), stored.notes) == ("15-44", fertility.notes)


@pytest.mark.parametrize(("seed", "monthly"), [(0, 0.0005), (1, 0.002), (2, 0.015)])
def test_no_interval_has_zero_width(seed, monthly):
    table = rates_of(women(seed, size=40, monthly=monthly)).table.dropna(subset="lower")
    assert len(table)
    assert (table["upper"] - table["lower"] > 1e-6).all()


def test_an_age_group_without_a_birth_has_the_poisson_limit():
    frame = women(1).assign(v005=1_000_000)
    rates = rates_of(frame).table.query("indicator == 'asfr' and cases == 0")
    assert len(rates) > 5
    np.testing.assert_allclose(stats.poisson.pmf(0, rates["upper"] * rates["exposure"]), 0.025)


def standard(frame, births):
    """The standard layout, with the first so many births."""
    eldest_first = np.sort(frame[BIRTHS].to_numpy(), axis=1)
    dates = {"birth": frame["v011"], "int": frame["v008"]} | {
        f"ch{n + 1}": eldest_first[:, n] for n in range(births)
    }
    columns = {"id": frame["caseid"], "sex": 2}
    for name, cmc in dates.items():
        columns |= {f"y{name}": 1900 + (cmc - 1) // 12, f"m{name}": (cmc - 1) % 12 + 1}
    return pd.DataFrame(columns)


@pytest.mark.parametrize(
    ("births", "monthly", "orders", "said"),
    [
        (1, 0.002, {"1"}, "only the first birth"),
        (4, 0.015, {"1", "2", "3", "4"}, "many later ones are missed"),
        (4, 0.002, {"all", "1", "2", "3", "4"}, "the total is of those"),
        (6, 0.015, {"1", "2", "3", "4"}, "those of order 6"),
    ],
)
def test_a_survey_that_stops_at_some_birth(births, monthly, orders, said):
    fertility = fertility_rates(standard(women(4, size=1500, monthly=monthly), births))
    assert set(fertility.table["order"]) == orders
    assert said in " ".join(fertility.notes)


def test_an_undated_birth_costs_a_person_only_if_it_may_lie_in_the_period():
    frame = standard(women(5, monthly=0.003), 4)
    whole = figure(fertility_rates(frame))
    long_ago = frame.assign(ych1=frame["ych1"].mask(frame["ych2"] < 2010, 9999))
    assert (long_ago["ych1"] == 9999).sum() > 10
    pd.testing.assert_frame_equal(figure(fertility_rates(long_ago, unknown=9999)), whole)

    only_child = frame.index[frame["ych1"].notna() & frame["ych2"].isna()][:5]
    frame.loc[only_child, "ych1"] = 9999
    fertility = fertility_rates(frame, unknown=9999)
    assert figure(fertility)["value"].item() == pytest.approx(
        figure(fertility_rates(frame.drop(only_child)))["value"].item()
    )
    assert "may lie in it: 5 of" in " ".join(fertility.notes)


def test_a_history_of_recent_births_gives_the_rates_that_it_covers():
    frame = women(6, size=1500)
    recent = frame.copy()
    recent[BIRTHS] = frame[BIRTHS].where(frame[BIRTHS].gt(frame["v008"] - 60, axis=0))
    fertility = rates_of(recent, years=[[2005, 2009]])
    pd.testing.assert_frame_equal(fertility.table, rates_of(frame).table)
    assert "no rates for 2005–2009" in fertility.refused[0]


def test_last_births_alone_give_no_rate():
    frame = women(6, size=1500)
    frame[BIRTHS[1:]] = np.nan
    fertility = rates_of(frame)
    assert fertility.status == "not_collected"
    assert "undated births" in fertility.notes[0]


def test_an_ever_married_sample_needs_its_factor():
    frame = women(7).assign(v509=lambda frame: frame["v011"] + 170)
    assert "all-women factor" in rates_of(frame).notes[0]
    assert rates_of(frame).table.empty
    doubled = rates_of(frame.assign(awfactt=200), by="EDU")
    assert figure(doubled)["value"].item() == pytest.approx(
        figure(rates_of(frame, sample="all"))["value"].item() / 2
    )
    assert "factor of its own" in doubled.refused[0]


@pytest.mark.parametrize(
    ("settings", "said"),
    [
        ({"years": [[2030, 2034]]}, "2030–2034 is outside the survey"),
        ({"years": [[1900, 1904]]}, "Choose years from 1980 to 2015"),
        ({"by": ["MAR"]}, "`MAR` is not a fixed covariate"),
        ({"by": ["region"]}, "no 'region' for women"),
        ({"by": ["caseid"]}, "too many to be levels"),
    ],
)
def test_what_cannot_be_given_is_explained_and_the_rest_is_given(settings, said):
    fertility = rates_of(women(8), **settings)
    assert said in fertility.refused[0]
    assert len(figure(fertility)) == 1


@pytest.mark.parametrize(
    ("settings", "said"),
    [
        ({"years": [[2014, 2010]]}, "ends before"),
        ({"years": [2010, 2014]}, "first and last"),
        ({"months": [[120, 61]]}, "ends before"),
        ({"months": [[0, 59]]}, "1 is the month before"),
        ({"months": [61, 120]}, r"write \[\[61, 120\]\]"),
        ({"month": 3}, "months"),
    ],
)
def test_bad_settings(settings, said):
    with pytest.raises(MaplesError, match=said):
        rates_of(women(8, size=5), **settings)


def test_notes_on_drawn_months_and_on_a_lower_age_limit():
    frame = standard(women(9, monthly=0.003, ages=(18, 50)), 4).drop(columns="mch1")
    notes = " ".join(fertility_rates(frame).notes)
    assert "Months are drawn" in notes
    assert "15–19 leans on its older ages" in notes


def test_the_plot_shows_each_band_to_its_top():
    fertility = rates_of(women(3))
    by_period = fertility.plot().axes[0]
    assert by_period.get_ylim()[1] >= figure(fertility, "asfr")["upper"].max()
    assert not by_period.get_legend().get_frame_on()


@pytest.mark.parametrize("births", [0, 1, 4])
def test_stored_rates_are_shown_as_they_were(tmp_path, births):
    frame = standard(women(10, monthly=0.002), births).assign(
        place=lambda frame: np.where(frame["id"] % 2, "=$x^", "_<b>")
    )
    fertility = fertility_rates(frame, by="place", years=[[2005, 2009]])
    save_fertility(fertility, tmp_path / "rates.csv", tmp_path / "fit.json")
    stored = load_fertility(tmp_path)
    pd.testing.assert_frame_equal(stored.table, fertility.table.reset_index(drop=True))
    assert stored.notes == fertility.notes
    assert to_records(stored.notes) == to_records(fertility.notes)

    plot, section = stored.plot(), fertility_section(stored, tmp_path / "schedules.png")
    legends = [text.get_text() for axes in plot.axes for text in axes.get_legend().get_texts()]
    if births:
        assert {"=$x^", "_<b>", "2005–2009"} <= {name.split(" (")[0] for name in legends}
        assert f"{figure(stored, order='1')['value'].item():.2f}" in section.parts[1].cells.to_numpy()
    else:
        assert "did not collect births" in section.parts[0]


@pytest.mark.parametrize("month", [2, 12])
def test_an_unknown_month_of_interview_does_not_move_the_rates(month):
    """Drawn months would give the last year six months of exposure, however many it had."""
    dated = interviews(Fieldwork(3000), seed=11)
    for date in [name[1:] for name in dated if name[0] == "y" and name != "yint"]:
        dated.loc[
            12 * dated[f"y{date}"] + dated[f"m{date}"] > 12 * 2009 + month, [f"y{date}", f"m{date}"]
        ] = np.nan
    dated = dated.assign(yint=2009, mint=month)
    known = fertility_rates(dated, years=[[2006, 2008]], by=[], earliest_age=12)
    unknown = fertility_rates(dated.drop(columns="mint"), by=[], earliest_age=12)
    assert figure(unknown)["value"].item() == pytest.approx(figure(known, period="2006-2008")["value"].item())
    assert "end with the December before" in " ".join(unknown.notes)


def test_in_a_survey_of_adults_the_limits_allow_for_the_youngest_who_were_not_interviewed():
    """Half of all women have a child at exact age 19.5, and no other. So the total is 0.5."""
    age = np.repeat(np.arange(12 * 18, 12 * 50), 40)
    frame = women(0, size=len(age), monthly=0).assign(v008=INTERVIEW, v011=INTERVIEW - age, v005=1)
    is_mother = (np.arange(len(age)) % 2 == 0) & (age >= 234)
    frame = frame.assign(b3_01=(frame["v011"] + 234).where(is_mother), v201=is_mother.astype(int))
    total = figure(rates_of(frame.drop(columns=["v021", "v022"]))).iloc[0]
    assert total["value"] - 4 * total["se"] > 0.5
    assert total["lower"] + 1.96 * total["se"] == pytest.approx(0.5, abs=0.001)
    assert total["upper"] - 1.96 * total["se"] == pytest.approx(total["value"], abs=0.001)
