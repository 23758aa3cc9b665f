"""Official files in their many forms, their years and their ages."""

import gzip

import numpy as np
import pytest

from maples.analyses.official.averaging import averaged, window_years
from maples.analyses.official.cells import rate_of
from maples.analyses.official.reading import read_fertility, read_transition_rates
from maples.analyses.official.settings import OfficialSource
from maples.episodes.window import Window
from maples.errors import MaplesError
from tests.analyses.official.fitted import french_survey

AGES, YEARS = range(15, 50), (2000, 2001, 2002)


def rate(age, year=2001):
    return round(0.1 * np.exp(-(((age - 30) / 8) ** 2)), 4) * (year - 1991) / 10


def lines(header, row, ages=AGES):
    return "\n".join(
        [header, *(row.format(y=y, a=a, r=f"{rate(a, y):.6f}", c=y - a) for y in YEARS for a in ages)]
    )


def wide(header, row, cell, separator):
    rows = [(f"Y{a}", [f"{rate(a, y):.6f}" for y in YEARS]) for a in AGES]
    rows += [("TOTAL", ["1.4"] * 3), ("Y25-29", ["0.5"] * 3)]
    body = [
        separator.join(
            [row.format(a=age, g=geo), ": z", *(cell.format(r if geo == "IT" else 0.2) for r in rates)]
        )
        for geo in ("IT", "NL")
        for age, rates in rows
    ]
    return "\n".join([separator.join([header, "1999 ", *map(str, YEARS)]), *body])


KEYS = "freq,unit,age,agedef,geo\\TIME_PERIOD"
FORMS = {
    "eurostat": (wide(KEYS, "A,NR,{a},COMPLET,{g}", "{} bp", "\t"), "IT"),
    "saved from a spreadsheet": (wide(f'"{KEYS}"', '"A,NR,{a},COMPLET,{g}"', "{}", ","), "it"),
    "with semicolons": (wide(KEYS, "A,NR,{a},COMPLET,{g}", "{} p", ";").replace(".", ","), "IT"),
    "codes": (
        lines(
            "DATAFLOW,LAST UPDATE,freq,unit,age,agedef,geo,TIME_PERIOD,OBS_VALUE,OBS_FLAG",
            "ESTAT:DEMO_FRATE(1.0),01/01/25 23:00:00,A,NR,Y{a},COMPLET,IT,{y},{r},p",
        ),
        "IT",
    ),
    "labels": (
        lines("age,agedef,geo,TIME_PERIOD,OBS_VALUE", "{a} years,Age in completed years,Italy,{y},{r}"),
        "Italy",
    ),
    "both": (
        lines("age: Age class,geo: Place,TIME_PERIOD: Time,OBS_VALUE", "Y{a}: x,IT: Italy,{y},{r}"),
        "IT",
    ),
    "hfd": (
        lines(
            "Italy, Period fertility rates by year and age\nLast modified: 1/1/2024\n Year  Age  ASFR",
            "{y} {a} {r}",
        )
        + "\n2000 12- .\n2000 55+ .",
        None,
    ),
    "plain": (lines("Year,Age,Rate", "{y},{a},{r}") + "\n\nSource: the office", None),
}


def read(tmp_path, text, window=YEARS, cpa=False, **keys):
    path = tmp_path / "rates.txt"
    path.write_bytes(text if isinstance(text, bytes) else text.encode())
    source = OfficialSource("official", str(path), **keys)
    return averaged(read_fertility(source), source, window, cpa)


@pytest.mark.parametrize(
    "pack", [str, lambda text: gzip.compress(text.encode("utf-16"))], ids=["text", "packed"]
)
@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_rates(tmp_path, form, pack):
    text, geo = FORMS[form]
    official = read(tmp_path, pack(text), where={"geo": geo} if geo else {})
    assert list(official.rate.index) == list(AGES)
    np.testing.assert_allclose(official.rate, [rate(age) for age in AGES], atol=1e-9)


def test_the_two_definitions_of_age_lie_half_a_year_apart(tmp_path):
    def mean_and_total(text, cpa):
        rates = read(tmp_path, text, cpa=cpa).rate
        return np.average(rates.index, weights=rates), rates.sum()

    completed, reached = FORMS["plain"][0], lines("Year ARDY Cohort ASFR", "{y} {a} {c} {r}")
    mean, total = mean_and_total(completed, cpa=False)
    assert mean_and_total(completed, cpa=True) == pytest.approx((mean + 0.5, total))
    assert mean_and_total(reached, cpa=True) == pytest.approx((mean, total))
    assert mean_and_total(reached, cpa=False) == pytest.approx((mean - 0.5, total))


def test_of_two_definitions_the_windows_own_is_taken(tmp_path):
    text = lines("year,age,agedef,rate", "{y},{a},COMPLET,0.05\n{y},{a},REACH,{r}")
    assert read(tmp_path, text, cpa=True).rate[30] == pytest.approx(rate(30))
    assert read(tmp_path, text, cpa=False).rate[30] == pytest.approx(0.05)


def test_groups_are_spread_over_their_ages_and_keep_their_means(tmp_path):
    means = [40, 100, 120, 90, 40, 8, 1]
    text = "age,rate\n" + "".join(
        f"{age}-{age + 4},{mean}\n" for age, mean in zip(AGES[::5], means, strict=True)
    )
    rates = read(tmp_path, text, per=1000).rate
    np.testing.assert_allclose(1000 * rates.to_numpy().reshape(7, 5).mean(axis=1), means)
    assert rates[15] < rates[17] < rates[19]


def test_years(tmp_path):
    text = FORMS["plain"][0]
    assert read(tmp_path, text, years=[2002, 2002]).rate[30] == pytest.approx(rate(30, 2002))
    partly = read(tmp_path, text, window=range(2000, 2004))
    assert partly.years == list(YEARS) and "no fertility rates for 2003" in partly.alerts[0]
    assert window_years(french_survey(), Window(5, True)) == list(range(2000, 2006))
    assert window_years(french_survey(), Window(3, False, until=1999)) == [1997, 1998, 1999]


@pytest.mark.parametrize(
    ("text", "keys", "message"),
    [
        (FORMS["eurostat"][0], {}, "several countries.*IT, NL"),
        (FORMS["eurostat"][0], {"where": {"geo": "XX"}}, "no geo 'XX'.*IT, NL"),
        (FORMS["eurostat"][0], {"where": {"goe": "IT"}}, "Did you mean 'geo'"),
        (FORMS["plain"][0], {"window": range(2010, 2015)}, "for 2010–2014, but for 2000–2002.*`years"),
        (lines("year,age,rate", "{y},{a},85.2"), {}, "per thousand"),
        (lines("year;age;rate", "{y};{a};1,960"), {}, "per thousand"),
        (FORMS["plain"][0], {"per": 1000}, "Check `per`"),
        (lines("year,age,rate", "{y},{a},n.k."), {}, "row 2, column rate: 'n.k.' is no rate"),
        (lines("year,age,rate", "{y},{a},-{r}"), {}, "is no rate"),
        (lines("year,age,rate", "{y},Oct-14,{r}"), {}, "'Oct-14' is no age"),
        (lines("year,age,rate", "{y},{a},{r}", AGES[::5]), {}, "no fertility rate at ages 16–19"),
        (lines("year,age,area,rate", "{y},{a},N,{r}\n{y},{a},S,0"), {}, "differ in 'area'.*N, S"),
        (lines("Cohort Age ASFR", "{y} {a} {r}"), {}, "birth cohorts"),
        (lines("year,age,births", "{y},{a},{r}"), {}, "no column 'rate'"),
        ("year,age,rate\n2001,TOTAL,1.4", {}, "no rate by age"),
    ],
    ids=lambda value: value[:30] if isinstance(value, str) else "",
)
def test_messages(tmp_path, text, keys, message):
    with pytest.raises(MaplesError, match=message):
        read(tmp_path, text, **keys)


def test_rates_of_transitions(tmp_path):
    (path := tmp_path / "rates.csv").write_text(lines("transition,sex,year,age,rate", "tr1,F,{y},{a},{r}"))
    source = OfficialSource("official", str(path))
    official = averaged(read_transition_rates(source, ["TR1"]), source, YEARS, cpa=True)
    assert (official.indicator, official.sex, official.rate[25]) == ("TR1", "women", pytest.approx(rate(25)))
    with pytest.raises(MaplesError, match="no transition 'tr1'"):
        read_transition_rates(source, ["TR2"])


@pytest.mark.parametrize("geo", ["FX", "IT", "NL"])
def test_the_download_adds_up_to_its_own_total_and_equals_the_shipped_table(shared, geo):
    path, years = shared / "official" / "estat_demo_frate.tsv", range(1990, 2006)
    download, shipped = (
        averaged(read_fertility(source), source, years, cpa=True).rate
        for source in (OfficialSource("", file, {"geo": geo}) for file in (str(path), "shipped"))
    )
    np.testing.assert_allclose(shipped, download)
    row = next(line for line in path.read_text().splitlines() if line.startswith(f"A,NR,TOTAL,COMPLET,{geo}"))
    totals = [float(row.split("\t")[year - 1959].split()[0]) for year in years]
    assert download.sum() == pytest.approx(np.mean(totals), abs=2e-4)


def by_age(tmp_path, text, transitions=None):
    (path := tmp_path / "official.csv").write_text(text, encoding="utf-8")
    source = OfficialSource("official", str(path))
    figures = read_transition_rates(source, transitions) if transitions else read_fertility(source)
    return averaged(figures, source, YEARS, cpa=False)


@pytest.mark.parametrize(
    ("youngest", "oldest"), [("<20", "45+"), ("Under 20", "45 and over"), ("Y_LT20", "Y_GE45")]
)
def test_open_groups_of_fertility_count_for_five_ages(tmp_path, youngest, oldest):
    groups = [youngest, "20-24", "25-29", "30-34", "35-39", "40-44", oldest]
    rates = [0.04, 0.1, 0.12, 0.1, 0.06, 0.03, 0.01]
    found = by_age(tmp_path, "age,rate\n" + "".join(f"{a},{r}\n" for a, r in zip(groups, rates, strict=True)))
    assert list(found.rate.index) == list(AGES) and found.rate.sum() == pytest.approx(5 * sum(rates))


def test_an_open_group_of_a_transition_holds_for_the_rest_of_life(tmp_path):
    text = "transition,sex,age,rate\nTR3,f,60-64,0.01\nTR3,f,65-69,0.02\nTR3,f,70+,0.05\n"
    found = by_age(tmp_path, text, ["TR3"]).rate
    assert found.loc[70:].tolist() == [0.05] * 31
    assert found.loc[65:69].mean() == pytest.approx(0.02) and found.is_monotonic_increasing


def test_ages_that_a_table_leaves_out_earn_a_warning(tmp_path):
    by_first_age = "transition,sex,age,rate\nTR1,f,20,0.01\nTR1,f,25,0.05\n"
    assert "at ages 21–24" in by_age(tmp_path, by_first_age, ["TR1"]).alerts[0]
    assert "at ages 41–49" in by_age(tmp_path, lines("year,age,rate", "{y},{a},{r}", range(15, 41))).alerts[0]
    assert not by_age(tmp_path, lines("year,age,rate", "{y},{a},{r}", range(15, 48))).alerts


def test_the_fertility_of_men_is_not_taken_for_that_of_women(tmp_path):
    men = lines("year,sex,age,rate", "{y},M,{a},0.05")
    with pytest.raises(MaplesError, match="these rates are men's"):
        by_age(tmp_path, men)
    both = by_age(tmp_path, men + lines("", "{y},F,{a},{r}"))
    np.testing.assert_allclose(both.rate, [rate(age) for age in AGES], atol=1e-6)


def test_eurostats_keys_need_not_come_first(tmp_path):
    found = by_age(
        tmp_path, "\n".join([f"2001\t{KEYS}\t2002", *(f"0.04\tA,NR,Y{a},COMPLET,IT\t0.06" for a in AGES)])
    )
    np.testing.assert_allclose(found.rate.loc[AGES], 0.05)
    with pytest.raises(MaplesError, match="has a header but no rows"):
        by_age(tmp_path, f"{KEYS}\t2001")


@pytest.mark.parametrize("cell", [": @C", ":@C", ": u@C", ": |C"])
def test_a_confidential_rate_is_missing(cell):
    assert np.isnan(rate_of(cell))
    assert rate_of(cell.replace(":", "0.08")) == 0.08
