"""The key figures' tables, notes and dot plots."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from maples.analyses.key_figures.plots import plot_by_country
from maples.analyses.key_figures.section import country_section, page_section
from maples.analyses.key_figures.table import COLUMNS
from maples.analyses.life_tables.indicators import ANY_UNION, UNION_FROM_BIRTH
from maples.report.section import Bullets, TextTable

LABELS = {"a": "Real", "b": "Made up"}


@pytest.fixture
def figures():
    rows = [
        ("a", "women", "all", "tfr", 2.014, 1.9, 2.1, False, ""),
        ("a", "women", "all", "married_by_50", None, None, None, False, "Too young."),
        ("a", "women", "all", "childless_at_45", 0.15, 0.125, 0.18, False, ""),
        ("a", "women", "tertiary", "childless_at_45", 0.25, 0.2, 0.3, False, ""),
        ("b", "women", "all", "childless_at_45", 0.1, 0.08, 0.12, True, ""),
    ]
    return pd.DataFrame(rows, columns=COLUMNS)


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


@pytest.mark.parametrize(
    ("note", "section", "transition"),
    [("", "profiles", "TR6"), (ANY_UNION, "profiles", "TR1"), (UNION_FROM_BIRTH, "life_tables", None)],
)
def test_the_age_at_first_union_leads_to_the_rates_that_gave_it(note, section, transition):
    row = ("a", "women", "all", "median_age_union", 22.0, 21.0, 23.0, False, note)
    (table,) = parts_of(country_section(pd.DataFrame([row], columns=COLUMNS), Path("dots.png")), TextTable)
    ((_, link),) = table.text()[1]
    assert (link.section, link.place.get("transition")) == (section, transition)


def test_a_date_that_was_not_collected_is_named_in_words(figures):
    figures.loc[1, "note"] = "The survey did not collect exit or partn for women."
    (notes,) = parts_of(country_section(figures[figures["country"] == "a"], Path("dots.png")), Bullets)
    assert notes.items[0].endswith("did not collect the date of leaving home or first union.")
