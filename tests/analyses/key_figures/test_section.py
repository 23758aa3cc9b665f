"""The key figures' tables, notes and dot plots."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from maples.analyses.key_figures.plots import plot_by_country
from maples.analyses.key_figures.section import country_section, education_section, page_section
from maples.analyses.key_figures.store import load_key_figures, save_key_figures
from maples.analyses.key_figures.table import COLUMNS
from maples.notes.note import Note
from maples.output import read_csv
from maples.report.section import Bullets, TextTable

LABELS = {"a": "Real", "b": "Made up"}


def row(indicator, *numbers, country="a", sex="women", education="all", notes=(), ages=""):
    value, lower, upper = numbers or [np.nan] * 3
    who = (country, sex, education, indicator)
    return (*who, value, lower, upper, country == "b", " ".join(notes), ages, "TR11", tuple(notes))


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


def test_each_figure_leads_to_its_rates_and_an_empty_one_has_its_reason(figures):
    section = country_section(figures[figures["country"] == "a"], Path("dots.png"))
    (_, tfr), (_, childless) = parts_of(section, TextTable)[0].text()[1]
    assert (tfr.text, tfr.section) == ("2.01 (1.90–2.10)", "fertility")
    assert (childless.text, childless.place) == ("15.0 (12.5–18.0)", {"transition": "TR11", "sex": "women"})
    assert parts_of(section, Bullets)[0].items == ["No figure for married by 50: Too young."]
    assert section.opening
    assert "not any real cohort" in section.parts[0]


def test_the_page_marks_a_synthetic_country_among_real_ones(figures):
    section = page_section(figures, LABELS, {"women": Path("women.png")})
    assert parts_of(section, TextTable)[0].text()[0] == ["Figure", "Real", "Made up (synthetic)"]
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


def test_rates_that_no_profile_shows_lead_to_the_life_tables():
    figures = frame(row("median_age_union", 22.0, 21.0, 23.0)).assign(transition="first_union")
    (table,) = parts_of(country_section(figures, Path("dots.png")), TextTable)
    ((_, link),) = table.text()[1]
    assert link.section == "life_tables"


@pytest.mark.parametrize(
    ("other_ages", "label", "cell"),
    [
        ("15-44", "Fertility at ages 15–44", "2.00 (1.90–2.10)"),
        ("", "Total fertility rate", "2.00 (1.90–2.10) at ages 15–44"),
    ],
)
def test_a_sum_over_some_ages_names_them(other_ages, label, cell):
    figures = frame(
        row("tfr", 2, 1.9, 2.1, ages="15-44"), row("tfr", 1, 0.9, 1.1, country="b", ages=other_ages)
    )
    (table,) = parts_of(page_section(figures, LABELS, {"women": Path("women.png")}), TextTable)
    ((found, first, second),) = table.text()[1]
    assert (found, first.text, second.text) == (label, cell, "1.00 (0.90–1.10)")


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
    (notes,) = parts_of(country_section(load_key_figures(*paths), Path("dots.png")), Bullets)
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
    (notes,) = parts_of(education_section(figures), Bullets)
    assert notes.items == ["Total fertility rate (primary): Thin.", "Childless at 45 (tertiary): Thin."]
