"""The life tables' chapter of the reports."""

from collections.abc import Mapping
from pathlib import Path

import pandas as pd

from maples.analyses.life_tables.result import LifeTables
from maples.multistate.indicators import ONLY_COMPETES, SHARES
from maples.multistate.states import FIRST_UNION
from maples.notes.note import Note
from maples.options import ALL
from maples.report.section import Picture, Section, TextTable

_TITLE = "Life tables"
_NONE = "There are none: they need the rates of first marriages, of first births, or of leaving home."
_AGE = 50
_SHARES = {name: share.label for name, share in SHARES.items()}
_CHILDREN = {"mean_children": "Children, up to four", "mean_children_all": "Children, all"}
_MEAN_AGES = {f"mean_age_{name}": label for name, label in _SHARES.items()}


def life_tables_section(tables: LifeTables, picture: Path) -> Section:
    if not tables.sexes:
        return Section(_TITLE, (_NONE,), empty=True)
    age = _age_shown(tables)
    rows = tables.table[tables.table["age"] <= age].groupby(["sex", "education"], sort=False).tail(1)
    rows = rows.dropna(subset=list(_SHARES), how="all")
    has_children = rows[list(_CHILDREN)].notna().any(axis=None)
    children = ", and the mean number of children" if has_children else ""
    return Section(
        _TITLE,
        (
            Note("report.sentences", notes=_introduction(tables)),
            Picture(
                "Shares by exact age with their 95% bands, for all levels of education together.", picture
            ),
            _table(f"Shares by age {age}{children}", rows, _SHARES | _CHILDREN, 2),
            _table(f"Mean age at each event, among those who have had it by {age}", rows, _MEAN_AGES, 1),
        ),
    )


def _age_shown(tables: LifeTables) -> int:
    """50, or the age at which the survey or a profile ends."""
    return min(_AGE, *(each.reach for each in tables.basis if each.rates != "none"))


def _introduction(tables: LifeTables) -> list[str]:
    sentences = [
        "The shares of a cohort that lived through the rates of the window, without deaths or migration.",
        "Under 20 the rates are raw. Later ones are smooth, and give back the events of each level.",
        *tables.on_surveys,
    ]
    if any(each.transition == FIRST_UNION and each.rates != "none" for each in tables.basis):
        sentences.append(Note("key_figures.union_from_birth"))
    has_levels = (tables.table["education"] != ALL).any()
    for sex in tables.sexes:
        own = [each for each in tables.basis if each.sex == sex and each.rates != "none"]
        if thin := [each.transition for each in own if each.rates == "raw"]:
            sentences.append(Note("life_tables.raw_rates", sex=sex, transitions=thin))
        pooled = [each.transition for each in own if not each.groups and each.transition != ONLY_COMPETES]
        if pooled and has_levels:
            sentences.append(Note("life_tables.pooled", sex=sex, transitions=pooled))
    return sentences


def _table(caption: str, rows: pd.DataFrame, headings: Mapping[str, str], digits: int) -> TextTable:
    levels = pd.Series(
        [Note("report.level", "EDU", level=level) for level in rows["education"]], rows.index, object
    )
    cells = {"Sex": rows["sex"], Note("report.label", "EDU"): levels}
    for column, heading in headings.items():
        if rows[column].notna().any():
            cells[heading] = rows[column].map(lambda value: f"{value:.{digits}f}", na_action="ignore")
    return TextTable.of_rows(caption, list(cells), list(zip(*cells.values(), strict=True)), left=2)
