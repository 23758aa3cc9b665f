"""The fertility schedule, by period, by birth order and by group."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import pandas as pd

from maples.analyses.everyone import ALL
from maples.analyses.fertility.periods import AGES, WIDTH, ages_in_words, period_in_words
from maples.analyses.fertility.tables import widest_order
from maples.errors import MaplesError, suggest
from maples.report import words
from maples.report.labels import shorten
from maples.report.palette import MARKERS
from maples.report.sheet.layout import (
    KeyEntry,
    PanelPlace,
    grid,
    key_in_corner,
    notice_sheet,
    numbered_line,
    rules,
)
from maples.report.sheet.sheet import KEY_ROW, Dots, Mark, Panel, Ribbon, Scale, Sheet, heading
from maples.report.sheet.ticks import linear_ticks

_MOST_LINES = 7


class _Schedules(NamedTuple):
    title: str
    lines: dict[str, pd.DataFrame]
    """The rows of each line, by its name."""


def sex_shown(table: pd.DataFrame) -> str:
    return "men" if set(table["sex"]) == {"men"} else "women"


def plot_schedules(table: pd.DataFrame, label: str | None, synthetic: bool, sex: str | None = None) -> Sheet:
    sex = sex or sex_shown(table)
    title = f"{label}: fertility rates of {sex}" if label else f"Fertility rates of {sex}"
    if table.empty:
        return notice_sheet(title, "This survey gives no fertility rates.", synthetic)
    if sex not in set(table["sex"]):
        raise MaplesError(f"There are no fertility rates of '{sex}'. {suggest(sex, table['sex'].unique())}")

    rows = table[table["sex"] == sex]
    schedules = list(_schedules(rows))
    grid_rows = math.ceil(len(schedules) / 2)
    height = 0.8 + 2.3 * grid_rows
    panels = list(map(_panel, schedules, grid(grid_rows, 2, height, bottom=0.5)))
    subtitle = "Births per person-year with 95% bands; each total in brackets"
    return Sheet(height, heading(title, subtitle, synthetic), panels)


def _schedules(rows: pd.DataFrame) -> Iterator[_Schedules]:
    def lines(chosen: pd.DataFrame, column: str) -> dict[str, pd.DataFrame]:
        return {str(name): own for name, own in chosen.groupby(column, sort=False)}

    order, everyone = widest_order(rows), rows[rows["covariate"] == ALL]
    births = "" if order == ALL else ", first births"
    periods = lines(everyone[everyone["order"] == order], "period")
    yield _Schedules(f"By period{births}", {_short(name): own for name, own in periods.items()})

    first = rows[rows["period"] == next(iter(periods))]
    when = _short(next(iter(periods)))
    for covariate, own in lines(first[first["order"] == order], "covariate").items():
        if covariate != ALL:
            levels = {words.level(covariate, name): line for name, line in lines(own, "level").items()}
            grouped_by = "education" if covariate == "EDU" else shorten(covariate, 16)
            yield _Schedules(f"By {grouped_by}{births}, {when}", levels)
    orders = lines(first[(first["covariate"] == ALL) & (first["order"] != ALL)], "order")
    if len(orders) > 1:
        yield _Schedules(f"By birth order, {when}", orders)


def _short(period: str) -> str:
    return f"last {period[2:]} months" if period.startswith("1-") else period_in_words(period)


def _panel(schedules: _Schedules, place: PanelPlace) -> Panel:
    shown = dict(list(schedules.lines.items())[:_MOST_LINES])
    bands: list[Mark] = []
    entries: list[KeyEntry] = []
    highest = highest_limit = 0.0
    for number, (name, rows) in enumerate(shown.items()):
        rates = rows[rows["indicator"] == "asfr"]
        ages, value, lower, upper = rates[["age", "value", "lower", "upper"]].to_numpy(float).T
        line = numbered_line(number, ages + WIDTH / 2, value)
        bands.append(Ribbon(line.x, lower, upper, line.colour, 0.13))
        dots = Dots(line.x, value, line.colour, MARKERS[number % len(MARKERS)], size=4)
        total = rows.loc[rows["indicator"] == "tfr", "value"].iloc[0]
        entries.append((f"{shorten(name, 24)} ({total:.2f})", [line, dots]))
        highest = max(highest, rates["value"].max())
        highest_limit = max(highest_limit, rates["upper"].max())

    # The key takes the top of the panel. Curves and rules keep below it, and a wide band passes behind it.
    under_the_key = 1.05 * highest or 0.1
    top = under_the_key / (1 - KEY_ROW * len(shown) / place.height)
    top = max(top, min(highest_limit, 2 * under_the_key))
    names = [ages_in_words(age) for age in AGES.tolist()]
    x = Scale(15, 50, (AGES + WIDTH / 2).tolist(), "Age", names=names, text_size=6.5)
    y = Scale(0, top, linear_ticks(0, top, 7))
    ruled = [tick for tick in y.ticks if tick <= under_the_key]
    marks = [*rules(x, ruled), *bands, *(mark for _, own in entries for mark in own)]
    cut = f" (first {len(shown)} of {len(schedules.lines)})" if len(shown) < len(schedules.lines) else ""
    return Panel(*place, x, y, marks, key_in_corner(entries, place), schedules.title + cut)
