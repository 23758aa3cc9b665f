"""The life tables' chapter of the reports."""

from pathlib import Path

import pandas as pd

from maples.analyses.life_tables.shares import INDICATORS
from maples.report import words
from maples.report.section import Picture, Section, Table

_AGE = 50


def life_tables_section(tables: pd.DataFrame, rates: pd.DataFrame, picture: Path) -> Section:
    title = "Life tables"
    if tables[list(INDICATORS)].isna().all(axis=None):
        return Section(title, ("There are none: they need the rates of TR1, of TR11, or of TR6 and TR7.",))
    age = int(min(_AGE, tables.groupby("sex")["age"].max().min()))
    rows = tables[tables["age"] == age]
    who = {"Sex": rows["sex"], "Education": rows["education"].map(lambda level: words.level("EDU", level))}

    def cells(columns: dict[str, str], form: str) -> pd.DataFrame:
        known = {name: rows[column] for column, name in columns.items() if rows[column].notna().any()}
        return pd.DataFrame(who | {name: c.map(form.format, na_action="ignore") for name, c in known.items()})

    thin = rates.loc[~rates["fitted"].astype(bool), ["transition", "sex"]].drop_duplicates()
    listed = ", ".join(f"{transition} ({sex})" for transition, sex in thin.to_numpy())
    return Section(
        title,
        (
            "The shares of a cohort that lived through the rates of the window, without deaths or migration. "
            "Events outside a profile's ages are not counted, and no birth after the fourth."
            + (f" Raw rates stand in for profiles with too few events: {listed}." if listed else ""),
            Picture("Shares by exact age, for all levels of education together.", picture),
            Table(
                f"Shares by age {age}, and the mean number of children",
                cells(INDICATORS | {"mean_children": "Children"}, "{:.2f}"),
                left=2,
            ),
            Table(
                f"Mean age at each event, among those who have had it by {age}",
                cells({f"mean_age_{name}": text for name, text in INDICATORS.items()}, "{:.1f}"),
                left=2,
            ),
        ),
    )
