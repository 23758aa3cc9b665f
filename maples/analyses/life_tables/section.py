"""The life tables' chapter of the reports."""

from collections.abc import Mapping, Sequence
from itertools import groupby
from pathlib import Path

import pandas as pd

from maples.analyses.everyone import ALL
from maples.analyses.life_tables.basis import TransitionBasis
from maples.analyses.life_tables.result import ANY_UNION, UNION_FROM_BIRTH, LifeTables
from maples.multistate.indicators import SHARES
from maples.multistate.states import FIRST_UNION
from maples.report import words
from maples.report.section import Picture, Section, TextTable

_TITLE = "Life tables"
_AGE = 50
_SHARES = {name: share.label for name, share in SHARES.items()}
_CHILDREN = {"mean_children": "Children, up to four", "mean_children_all": "Children, all"}
_MEAN_AGES = {f"mean_age_{name}": label for name, label in _SHARES.items()}


def life_tables_section(tables: LifeTables, picture: Path) -> Section:
    if not tables.sexes:
        return Section(_TITLE, ("There are none: they need the rates of TR1, of TR11, or of TR6 and TR7.",))
    age = _age_shown(tables)
    rows = tables.table[tables.table["age"] <= age].groupby(["sex", "education"], sort=False).tail(1)
    rows = rows.dropna(subset=list(_SHARES), how="all")
    return Section(
        _TITLE,
        (
            " ".join(_introduction(tables)),
            Picture(
                "Shares by exact age with their 95% bands, for all levels of education together.", picture
            ),
            _table(f"Shares by age {age}, and the mean number of children", rows, _SHARES | _CHILDREN, 2),
            _table(f"Mean age at each event, among those who have had it by {age}", rows, _MEAN_AGES, 1),
        ),
    )


def _age_shown(tables: LifeTables) -> int:
    """50, or the age at which the survey or a profile ends."""
    return min(_AGE, *(each.reach for each in tables.basis if each.rates != "none"))


def _introduction(tables: LifeTables) -> list[str]:
    sentences = [
        "The shares of a cohort that lived through the rates of the window, without deaths or migration.",
        "The rates are the profiles' without the flattened tails, and raw rates below their ages.",
    ]
    if tables.marriage_is_any_union:
        sentences.append(ANY_UNION)
    if any(each.transition == FIRST_UNION and each.rates != "none" for each in tables.basis):
        sentences.append(UNION_FROM_BIRTH)
    if thin := [each for each in tables.basis if each.rates == "raw"]:
        sentences.append(f"Raw rates stand in for profiles with too few events: {_listed(thin)}.")
    pooled = [each for each in tables.basis if each.rates != "none" and not each.groups]
    if pooled and (tables.table["education"] != ALL).any():
        sentences.append(
            f"Every level of education has the rates of all in {_listed(pooled)}; "
            "a figure that rests on those alone is left out."
        )
    return sentences


def _listed(transitions: Sequence[TransitionBasis]) -> str:
    by_sex = groupby(transitions, key=lambda each: each.sex)
    return " and ".join(f"{', '.join(each.transition for each in own)} for {sex}" for sex, own in by_sex)


def _table(caption: str, rows: pd.DataFrame, headings: Mapping[str, str], digits: int) -> TextTable:
    cells = {"Sex": rows["sex"], "Education": rows["education"].map(lambda level: words.level("EDU", level))}
    for column, heading in headings.items():
        if rows[column].notna().any():
            cells[heading] = rows[column].map(lambda value: f"{value:.{digits}f}", na_action="ignore")
    return TextTable(caption, pd.DataFrame(cells), left=2)
