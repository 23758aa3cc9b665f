"""Life tables and fertility rates → key_figures.csv."""

from dataclasses import asdict
from math import isnan

import pandas as pd

from maples.analyses.everyone import ALL
from maples.analyses.fertility.result import Fertility
from maples.analyses.key_figures.from_fertility import fertility_levels, read_fertility
from maples.analyses.key_figures.from_life_tables import read_life_table
from maples.analyses.key_figures.indicators import INDICATORS, Indicator
from maples.analyses.key_figures.reading import Reading
from maples.analyses.life_tables.indicators import LEVELS
from maples.analyses.life_tables.result import LifeTables
from maples.options import SEXES

COLUMNS = ["country", "sex", "education", "indicator", "value", "lower", "upper", "synthetic", "note"]
_NOT_UNTIL = "This is of the months before the interview: `until` does not apply to it."
_NO_INTERVAL = "No interval: the sample has too few PSUs."


def key_figures(country: str, tables: LifeTables, fertility: Fertility) -> pd.DataFrame:
    """A row for each sex, level of education and indicator. A sex that was not surveyed has only `all`."""
    found = {*tables.table["education"], *fertility_levels(fertility)}
    levels = [ALL, *(level for level in LEVELS if level in found)]

    def read(indicator: Indicator, sex: str, education: str) -> Reading:
        if indicator.kind != "fertility":
            return _with_cause_of_no_interval(read_life_table(tables, indicator, sex, education))
        reading = _with_cause_of_no_interval(read_fertility(fertility, indicator, sex, education))
        ends_earlier = not reading.is_empty and any(each.until for each in tables.basis)
        return reading.with_notes(_NOT_UNTIL) if ends_earlier else reading

    rows = [
        {"sex": sex, "education": education, "indicator": name, **asdict(read(indicator, sex, education))}
        for sex in SEXES
        for education in (levels if sex in fertility.notes_by_sex else [ALL])
        for name, indicator in INDICATORS.items()
    ]
    return pd.DataFrame(rows).assign(country=country, synthetic=tables.synthetic)[COLUMNS]


def _with_cause_of_no_interval(reading: Reading) -> Reading:
    return reading.with_notes(_NO_INTERVAL) if not reading.is_empty and isnan(reading.lower) else reading
