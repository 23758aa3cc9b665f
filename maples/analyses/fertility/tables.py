"""Parts of the table of rates."""

import pandas as pd

from maples.analyses.everyone import ALL


def totals(table: pd.DataFrame) -> pd.DataFrame:
    return table[table["indicator"] == "tfr"]


def headline(table: pd.DataFrame) -> pd.DataFrame:
    """The rows of everyone together, and of all orders."""
    return table[(table["covariate"] == ALL) & (table["order"] == ALL)]


def widest_order(table: pd.DataFrame) -> str:
    """`all`; or the first order, where a survey records too few births for a total."""
    return ALL if (table["order"] == ALL).any() else "1"
