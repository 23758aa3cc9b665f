"""Life tables, fertility rates and real cohorts → the key figures."""

from dataclasses import replace
from math import isnan, nan

import pandas as pd

from maples.analyses.cohorts.result import LivedFigure, LivedFigures
from maples.analyses.fertility.result import Fertility
from maples.analyses.key_figures.basis import basis_of
from maples.analyses.key_figures.from_fertility import fertility_levels, read_fertility
from maples.analyses.key_figures.from_life_tables import read_life_table
from maples.analyses.key_figures.indicators import INDICATORS, Indicator, Reading
from maples.analyses.life_tables.result import LifeTables
from maples.multistate.indicators import LEVELS
from maples.notes.note import Note
from maples.options import ALL, SEXES

COLUMNS = [
    *("country", "sex", "education", "indicator", "value", "lower", "upper"),
    *("synthetic", "note", "ages", "transition"),
    *("basis", "aged", "years", "survey"),
]
"""Those of key_figures.csv."""
_MANY_YOUNG = 0.2


def key_figures(
    country: str, tables: LifeTables, fertility: Fertility, lived: LivedFigures | None = None
) -> pd.DataFrame:
    """A country's rows of key_figures.csv."""
    return figures_with_notes(country, tables, fertility, lived)[COLUMNS]


def figures_with_notes(
    country: str, tables: LifeTables, fertility: Fertility, lived: LivedFigures | None = None
) -> pd.DataFrame:
    """A row for each sex, level of education and indicator. A sex that was not surveyed has only `all`.

    After the `COLUMNS` comes `notes`, which holds the records of each row's `note`. Without `lived`,
    there are only the figures of a period.
    """
    of_cohorts = {(each.sex, each.education, each.indicator): each for each in lived.figures} if lived else {}
    of_levels = [each.education for each in of_cohorts.values() if each.value is not None]
    found = {*tables.table["education"], *fertility_levels(fertility), *of_levels}
    levels = [ALL, *(level for level in LEVELS if level in found)]
    rows = []
    for sex in SEXES:
        for education in levels if sex in fertility.remarks else [ALL]:
            for name, indicator in INDICATORS.items():
                if indicator.is_lived and lived is None:
                    continue
                if sex not in fertility.remarks:
                    reading = Reading.empty(Note("key_figures.no_such_sex", sex=sex))
                elif indicator.is_lived:
                    reading = _read_lived(of_cohorts.get((sex, education, name)))
                else:
                    reading = _read(tables, fertility, indicator, sex, education)
                interviewed = lived.interviewed.get(sex) if lived else None
                basis = basis_of(indicator, sex, reading, interviewed, tables, fertility)
                who = {"sex": sex, "education": education, "indicator": name}
                rows.append({**who, **vars(reading), **basis._asdict(), "note": " ".join(reading.notes)})
    figures = pd.DataFrame(rows).assign(country=country, synthetic=tables.synthetic)
    return figures[[*COLUMNS, "notes"]]


def _read_lived(figure: LivedFigure | None) -> Reading:
    if figure is None:
        return Reading.empty(Note("key_figures.nobody_of_level"))
    value, lower, upper = (
        nan if each is None else each for each in (figure.value, figure.lower, figure.upper)
    )
    return Reading(value, lower, upper, tuple(figure.notes), aged=figure.aged)


def _read(
    tables: LifeTables, fertility: Fertility, indicator: Indicator, sex: str, education: str
) -> Reading:
    if indicator.kind == "fertility":
        reading = read_fertility(fertility, indicator, sex, education)
    else:
        reading = read_life_table(tables, indicator, sex, education)
    if reading.is_empty:
        return reading

    if indicator.kind == "fertility" and any(each.until for each in tables.basis):
        reading = reading.with_notes(Note("key_figures.not_until"))
    if any(each.young.get(education, 0) > _MANY_YOUNG for each in tables.basis if each.sex == sex):
        reading = reading.with_notes(Note("key_figures.young_level"))
    if isnan(reading.lower) or reading.upper - reading.lower < 1e-9:
        reading = replace(reading, lower=nan, upper=nan).with_notes(Note("key_figures.no_interval"))
    return reading
