"""The listing, and the profiles' section of the PDF."""

import io
import re

import pandas as pd
import pypdf
import pytest

from maples.analyses.profiles.report.absent import not_collected
from maples.analyses.profiles.report.fit_tables import fit_tables
from maples.analyses.profiles.report.listing import listing
from maples.analyses.profiles.report.plots import plot_view
from maples.analyses.profiles.report.section import profiles_section, tables_section
from maples.report.country import CountryReport
from maples.report.pdf.report import write_pdf
from maples.report.saving import save_figure
from tests.report.reading import LEVELS, filled_shares, linked_pages, page_texts


def last_table(text):
    return pd.read_csv(
        io.StringIO(text.split("Baseline and relative risks\n")[-1]), sep="\t", index_col="age"
    )


def test_the_listing(profiles):
    men, women = (profiles["italy", "TR11", sex] for sex in ("men", "women"))
    text = listing([men, women])
    layout = r"Synthetic.*Parameters\nwl= 20 minage= 15 .*MEN.*Knots.*Covariates\n\tcode\tncat\tpvalue.*WOMEN"
    assert re.search(layout, text, re.DOTALL)
    for name, level, column in (
        ("baselin", "baseline", "rate"),
        ("no_marr", "never_married", "relative_risk"),
    ):
        expected = women.table.loc[women.table["level"] == level, column]
        assert list(last_table(text)[name]) == pytest.approx(list(expected), abs=5.1e-5)


def test_the_listing_keeps_a_cohort_at_its_own_ages(profiles):
    profile = profiles["real", "TR11", "women"]
    text = listing([profile])
    assert "until= 2000" in text
    for level in profile.fit["covariates"]["COHORT"]["levels"]:
        expected = profile.table[profile.table["level"] == level].set_index("age")["relative_risk"]
        listed = last_table(text)[f"COHORT:{level}"].dropna()
        assert listed.to_dict() == pytest.approx(expected.to_dict(), abs=5.1e-5)


def test_events_and_cases_by_interval_are_those_of_the_result(profiles, views):
    profile = profiles["italy", "TR11", "women"]
    _, (everyone, *levels), _ = fit_tables(views["italy", "TR11", "women"])[-1].text()

    def counts(rows):
        cells = [cell.replace(",", "").rstrip(")").split(" (") for row in rows for cell in row[2:5]]
        return [[float(number) for number in column] for column in zip(*cells, strict=True)]

    assert counts(levels)[0] == pytest.approx(list(profile.effects["events"]), abs=0.051)
    assert sum(counts([everyone])[1]) == profile.table.query("level == 'baseline'")["cases"].sum()


def test_what_was_not_collected_is_one_line():
    def view(number, sex, lacking):
        status = "not_collected" if lacking else "ok"
        return {"transition": f"TR{number}", "sex": sex, "status": status, "not_asked": bool(lacking)}

    lacking = dict.fromkeys((2, 10, 11), "The survey did not collect exit or partn for women.")
    women = [view(number, "women", lacking.get(number)) for number in range(1, 15)]
    men = [view(number, "men", "The survey has no men.") for number in range(1, 15)]
    assert (
        not_collected(men + women)
        == "Not collected: all transitions for men; divorces, second unions and first births for women."
    )
    assert not not_collected(women[:1])


@pytest.fixture
def pdf_of(views, tmp_path):
    def write(country):
        own = {tmp_path / f"{key[1]}{key[2]}.png": view for key, view in views.items() if key[0] == country}
        for png, view in own.items():
            save_figure(plot_view(view, country), png, png.with_suffix(".pdf"))
        sections = {
            "profiles": profiles_section(country, own),
            "profile_tables": tables_section(country, list(own.values())),
        }
        report = CountryReport(
            country, country, False, {k: each for k, each in sections.items() if each.parts}
        )
        write_pdf(report, tmp_path / "report.pdf")
        return tmp_path / "report.pdf"

    return write


def test_the_overview_leads_to_each_profile(pdf_of):
    pdf = pdf_of("italy")
    texts = page_texts(pdf)
    headings = [r"TR5: [^(]*\(women", r"TR11: [^(]*\(men", r"TR11: [^(]*\(women"]
    for heading, number in zip(headings, linked_pages(pdf)[::2], strict=True):
        assert re.search(heading, texts[number])
    for words in (
        "Steps of the joint model",
        "Published for Italy",
        "Too few events",
        "* extrapolated",
        "Cases",
    ):
        assert words in " ".join(texts)
    assert min(filled_shares(pdf)) > 0.14
    assert not any(page.images for page in pypdf.PdfReader(pdf).pages)


def test_the_pdf_names_what_is_absent_and_gives_it_no_chapter(pdf_of, views):
    text = " ".join(page_texts(pdf_of("real")))
    assert "Not collected: first births for men; separations of first unions for women." in text
    assert not re.search(r"TR9|[Kk]not|deviance|Coding", text)
    assert all(words in text for words in (*LEVELS, "smooth model"))
    (only,) = page_texts(pdf_of("wives"))
    assert "No profile could be fitted" in only
    assert f"No profile of first marriages for women. {views['wives', 'TR1', 'women']['notes'][0]}" in only
