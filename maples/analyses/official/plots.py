"""The comparison as a picture."""

import math
from dataclasses import replace

import numpy as np
import pandas as pd

from maples.analyses.official.comparison import outside_band, schedules
from maples.report.labels import shorten
from maples.report.sheet.layout import (
    LEFT,
    KeyEntry,
    PanelPlace,
    grid,
    key_across,
    notice_sheet,
    numbered_line,
    rules,
)
from maples.report.sheet.sheet import Dots, Panel, Ribbon, Scale, Sheet, heading
from maples.report.sheet.ticks import linear_ticks

MOST_PANELS = 9


def plot_comparison(table: pd.DataFrame, label: str, synthetic: bool) -> Sheet:
    title = f"{label}: survey and official rates"
    shown = list(schedules(table).items())[:MOST_PANELS]
    if not shown:
        return notice_sheet(title, "There is nothing to compare.", synthetic)
    columns = 1 if len(shown) == 1 else 2 if len(shown) <= 4 else 3
    rows = math.ceil(len(shown) / columns)
    height, panels = 0.9 + 2.2 * rows, []
    for (name, own), place in zip(shown, grid(rows, columns, height, bottom=0.75), strict=False):
        panel, entries = _panel(place, shorten(name, 26), own)
        panels.append(panel)
    key, _ = key_across(entries, LEFT, height - 0.25)
    panels[-1] = replace(panels[-1], key=key)
    return Sheet(height, heading(title, "", synthetic), panels)


def _panel(place: PanelPlace, title: str, rows: pd.DataFrame) -> tuple[Panel, list[KeyEntry]]:
    age, lower, upper = rows[["age", "lower", "upper"]].to_numpy(float).T
    survey = numbered_line(0, age, rows["survey"].to_numpy(float))
    official = numbered_line(1, age, rows["official"].to_numpy(float))
    band = Ribbon(age, lower, upper, survey.colour, 0.15)
    is_outside = np.isin(age, [each for ages in outside_band(rows) for each in ages])
    outside = Dots(age[is_outside], official.y[is_outside], official.colour, size=4)

    low, high = age.min() - 1, age.max() + 1
    x = Scale(low, high, linear_ticks(low, high, round(3 + 1.7 * place.width), least_step=1), "Age")
    highest = rows[["survey", "official"]].max(axis=None)
    top = 1.35 * highest if highest > 0 else 0.1
    y = Scale(0, top, linear_ticks(0, top, 6), "Yearly rate" if place.left == LEFT else "")
    entries: list[KeyEntry] = [
        ("Survey, with its 95% band", [band, survey]),
        ("Official", [official]),
        ("Outside the band", [outside]),
    ]
    return Panel(*place, x, y, [*rules(x, y.ticks), band, survey, official, outside], title=title), entries
