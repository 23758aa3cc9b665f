"""The key figures' tables, notes and dot plots."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from maples.analyses.key_figures.first_screen import country_section, page_section
from maples.analyses.key_figures.indicators import PAIRS
from maples.analyses.key_figures.plots import plot_by_country, plot_by_education
from maples.analyses.key_figures.section import full_section
from maples.analyses.key_figures.store import load_key_figures, save_key_figures
from maples.analyses.key_figures.table import COLUMNS
from maples.notes.note import Note
from maples.output import read_csv
from maples.report.country import CountryReport
from maples.report.page.report import write_page
from maples.report.saving import save_figure
from maples.report.section import Bullets, Section, TextTable
from tests.report.reading import chromium, opened

LABELS = {"a": "Real", "b": "Made up"}


def row(indicator, *numbers, country="a", sex="women", education="all", notes=(), ages=""):
    value, lower, upper = numbers or [np.nan] * 3
    who = (country, sex, education, indicator)
    basis = ("", "40-44", "2005", "") if indicator.startswith("cohort") else ("", "", "2000-2005", "")
    return (*who, value, lower, upper, country == "b", " ".join(notes), ages, "TR11", *basis, tuple(notes))


def frame(*rows):
    return pd.DataFrame(rows, columns=[*COLUMNS, "notes"])


@pytest.fixture
def figures():
    return frame(
        row("tfr", 2.014, 1.9, 2.1),
        row("married_by_50", notes=["Too young."]),
        row("childless_at_45", 0.15, 0.125, 0.18),
        row("childless_at_45", 0.25, 0.2, 0.3, education="tertiary"),
        row("childless_at_45", 0.1, 0.08, 0.12, country="b"),
    )


def parts_of(section, kind):
    return [part for part in section.parts if isinstance(part, kind)]


def first_table(figures):
    return parts_of(country_section(figures, Path("dots.png")), TextTable)[0].text()[1]


def test_each_figure_leads_to_its_rates_and_an_empty_one_has_its_reason(figures):
    own = figures[figures["country"] == "a"]
    tfr, childless = (cells[3] for cells in first_table(own))
    assert (tfr.text, tfr.section) == ("2.01 (1.90–2.10)", "fertility")
    assert (childless.text, childless.place) == ("15.0 (12.5–18.0)", {"transition": "TR11", "sex": "women"})
    assert parts_of(full_section(own), Bullets)[0].items == ["No figure for married by 50: Too young."]


def test_a_lived_figure_stands_beside_that_of_the_period_each_with_its_basis():
    figures = frame(row("cohort_children", 2.1, 2, 2.2, notes=["Only four."]), row("tfr", 2, 1.9, 2.1))
    (cells,) = first_table(figures)
    assert list(map(str, cells[1:])) == [
        "2.10 (2.00–2.20)*",
        "aged 40–44",
        "2.00 (1.90–2.10)",
        "2000–2005 (total fertility rate)",
    ]
    assert cells[1].section == "cohorts"


@pytest.mark.parametrize(
    ("period", "kinds"),
    [
        ((24, 23.5, 24.5), ["later_or_fewer"]),
        ((17, 16.5, 17.5), ["earlier_or_more"]),
        ((21, 20.8, 21.2), []),  # certain, but small
        ((24, 19, 29), []),  # large, but it may be chance
    ],
)
def test_one_line_says_where_the_two_part_widely(period, kinds):
    figures = frame(row("cohort_median_age_married", 20, 19.7, 20.3), row("median_age_married", *period))
    lines = [part for part in parts_of(country_section(figures, Path("dots.png")), str) if "usually" in part]
    changes = {"later_or_fewer": ["later marriage"], "earlier_or_more": ["earlier marriage"]}
    assert lines == [Note(f"key_figures.{kind}", where="For women", changes=changes[kind]) for kind in kinds]


def test_the_page_marks_a_synthetic_country_among_real_ones(figures):
    section = page_section(figures, LABELS, {"women": Path("women.png")})
    assert parts_of(section, TextTable)[0].text()[0] == ["", "Real", "Made up (synthetic)"]
    names = plot_by_country(figures, "Women", LABELS).axes[0].get_yticklabels()
    assert [name.get_text() for name in names] == ["Real", "Made up\n(synthetic)"]


def test_dots_stand_in_their_country_s_row(figures):
    everyone, tertiary = plot_by_country(figures, "Women", LABELS).axes[1].lines
    assert list(everyone.get_xdata()) == pytest.approx([15, 10])
    assert list(everyone.get_ydata().round()) == [0, -1]
    assert (list(tertiary.get_xdata()), list(tertiary.get_ydata().round())) == ([25], [0])


def test_an_interval_without_an_upper_limit_runs_to_the_edge(figures):
    figures.loc[3, "upper"] = None
    axes = plot_by_country(figures, "Women", LABELS).axes[1]
    (dotted,) = (lines for lines in axes.collections if lines.get_linestyle()[0][1])
    assert np.concatenate(dotted.get_segments())[:, 0] == pytest.approx([20, axes.get_xlim()[1]])


@pytest.mark.parametrize(
    ("indicator", "transition", "section"),
    [
        ("median_age_union", "first_union", "life_tables"),
        ("median_age_union", "TR6", "life_tables"),
        ("median_age_left_home", "TR7", "life_tables"),
        ("median_age_union", "TR1", "profiles"),
    ],
)
def test_a_figure_of_several_transitions_leads_to_the_life_tables(indicator, transition, section):
    (cells,) = first_table(frame(row(indicator, 22.0, 21.0, 23.0)).assign(transition=transition))
    assert cells[3].section == section


def test_one_country_has_one_screen_whose_figures_name_their_years_and_lead_to_their_sections(tmp_path):
    rows = [
        row(name, *numbers, sex=sex, notes=["A note."])
        for sex in ("women", "men")
        for pair in PAIRS
        for name, numbers in ((pair.lived, (0.2, 0.19, 0.21)), (pair.implied, (0.3, 0.29, 0.31)))
        if name
    ]
    both = frame(*rows).assign(transition="TR7", years="2015-2017")
    both.loc[both["indicator"].str.contains("median"), ["value", "lower", "upper"]] *= 100
    women = both[both["sex"] == "women"]
    save_figure(plot_by_education(women, "Real"), png := tmp_path / "women.png")
    sections = {name: Section(name, ("Words.",) * 40) for name in ("cohorts", "fertility", "life_tables")}
    country = CountryReport("a", "Real", False, sections)
    with chromium() as browser:
        for figures in (women, both):
            opening = page_section(figures, {"a": "Real"}, {"women": png})
            write_page({"key": opening}, [country], {}, path := tmp_path / "report.html")
            with opened(browser, path, viewport={"width": 1366, "height": 768}) as page:
                box = page.locator(".opening").bounding_box()
                assert box["y"] + box["height"] <= 768
                table = page.locator(".opening .scroll").last
                assert table.evaluate("box => box.scrollWidth <= box.clientWidth")
                assert "By those, in 2015–2017" in table.inner_text()
                assert "2015–2017 (total fertility rate)" in table.inner_text()
                for link, section in enumerate(("cohorts", "life_tables")):
                    table.locator("tr:has-text('left home') a").nth(link).click()
                    page.wait_for_function(
                        f"() => document.activeElement.textContent.startsWith('{section}')"
                    )


def test_a_sum_over_some_ages_names_them():
    figures = frame(row("tfr", 2, 1.9, 2.1, ages="15-44"), row("tfr", 1, 0.9, 1.1, country="b"))
    (table,) = parts_of(page_section(figures, LABELS, {"women": Path("women.png")}), TextTable)
    assert list(map(str, table.text()[1][0][1:])) == ["2.00 (2000–2005, at ages 15–44)", "1.00 (2000–2005)"]
    (table,) = parts_of(full_section(figures[:1]), TextTable)
    assert table.text()[1][0][0] == "Fertility at ages 15–44 (2000–2005)"


def test_stored_notes_are_said_once_for_both_sexes(tmp_path):
    figures = frame(
        row("tfr", 2, 1.9, 2.1, ages="15-44"),
        *(
            row("married_by_50", sex=sex, notes=[Note("key_figures.ends_with_survey", sex=sex, age=45)])
            for sex in ("women", "men")
        ),
    )
    paths = tmp_path / "key_figures.csv", tmp_path / "notes.json"
    save_key_figures(figures, *paths)
    assert list(read_csv(paths[0])) == COLUMNS
    (notes,) = parts_of(full_section(load_key_figures(*paths)), Bullets)
    assert notes.items == [
        "No figure for married by 50: The survey observed women and men only up to exact age 45."
    ]


def test_a_note_is_said_only_of_the_figures_and_levels_that_have_it():
    own = {("tfr", "primary"): ["Of all.", "Thin."], ("childless_at_45", "tertiary"): ["Of all.", "Thin."]}
    figures = frame(
        *(
            row(name, 1, 0, 2, education=level, notes=own.get((name, level), ["Of all."]))
            for name in ("tfr", "childless_at_45")
            for level in ("all", "primary", "tertiary")
        )
    )
    _, notes = parts_of(full_section(figures), Bullets)
    assert notes.items == ["Total fertility rate (primary): Thin.", "Childless at 45 (tertiary): Thin."]
