"""A key figure as the cell of a table."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from maples.analyses.fertility.result import ranges_in_words
from maples.analyses.key_figures.indicators import INDICATORS
from maples.options import ALL
from maples.report.section import Link

SEXES_IN_ORDER = ("women", "men")
Row = Mapping[Any, Any]
"""One of key_figures.csv, with its `notes`."""


def sexes_with_values(figures: pd.DataFrame) -> list[str]:
    return [sex for sex in SEXES_IN_ORDER if figures.loc[figures["sex"] == sex, "value"].notna().any()]


def with_interval(row: Row) -> str:
    indicator = INDICATORS[row["indicator"]]
    text = indicator.number(row["value"])
    if pd.isna(row["lower"]):
        return text
    upper = indicator.number(row["upper"]) if pd.notna(row["upper"]) else "?"
    return f"{text} ({indicator.number(row['lower'])}–{upper})"


def scope(row: Row) -> str:
    """Its `basis`, as short as can be: `aged 40–49`, or `2012–2015`."""
    if INDICATORS[row["indicator"]].is_lived:
        return f"aged {ranges_in_words(row['aged'])}"
    return ranges_in_words(row["years"]) or "recent years"


def linked(text: str, row: Row) -> Link:
    """It leads to what the figure rests on."""
    indicator = INDICATORS[row["indicator"]]
    if indicator.is_lived:
        return Link(text, row["country"], "cohorts")
    if indicator.kind == "fertility":
        return Link(text, row["country"], "fertility")
    # Several transitions lead out of the parental home, or into a union. Only the life tables add them up.
    if len(indicator.transitions) > 1 and row["transition"] in indicator.transitions:
        return Link(text, row["country"], "life_tables")
    curves = {} if row["education"] == ALL else {"covariate": "EDU"}
    place = {"transition": row["transition"], "sex": row["sex"], **curves}
    return Link(text, row["country"], "profiles", place)
