"""The fertility schedule, by period, by birth order and by group."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from maples.analyses.fertility.periods import AGES, WIDTH, Period, ages_in_words
from maples.analyses.fertility.tables import total_in_words, widest_order
from maples.errors import MaplesError, suggest
from maples.notes.labels import label_of, level_label
from maples.options import ALL
from maples.report.fonts import shorten
from maples.report.layout import Titles, arrange, in_rows, new_figure, notice
from maples.report.lettering import Key
from maples.report.style import dot_style, line_style, marker, styled

_MOST_LINES = 7


class _Schedules(NamedTuple):
    title: str
    lines: dict[str, pd.DataFrame]
    """The rows of each line, by its name."""


def sex_shown(table: pd.DataFrame) -> str:
    return "men" if set(table["sex"]) == {"men"} else "women"


@styled
def plot_schedules(
    table: pd.DataFrame,
    label: str | None,
    synthetic: bool,
    sex: str | None = None,
    labels: Mapping[str, str] | None = None,
) -> Figure:
    sex = sex or sex_shown(table)
    title = f"{label}: fertility rates of {sex}" if label else f"Fertility rates of {sex}"
    if table.empty:
        return notice(title, "This survey gives no fertility rates.", synthetic)
    if sex not in set(table["sex"]):
        raise MaplesError(f"There are no fertility rates of '{sex}'. {suggest(sex, table['sex'].unique())}")

    schedules = list(_schedules(table[table["sex"] == sex], labels or {}))
    figure, panels = new_figure(len(schedules))
    keys = {axes: _draw_schedules(axes, own) for axes, own in zip(panels, schedules, strict=True)}
    heading = Titles(shorten(title, 110), synthetic, "95% bands; each total in brackets")
    rows = in_rows(panels, 2, least_width=26)
    for row in rows:
        row[0].set_ylabel("Births per person-year")
    return arrange(figure, heading, rows, panel_keys=keys)


def _schedules(rows: pd.DataFrame, labels: Mapping[str, str]) -> Iterator[_Schedules]:
    def lines(chosen: pd.DataFrame, column: str) -> dict[str, pd.DataFrame]:
        return {str(name): own for name, own in chosen.groupby(column, sort=False)}

    order, everyone = widest_order(rows), rows[rows["covariate"] == ALL]
    births = "" if order == ALL else ", first births"
    periods = lines(everyone[everyone["order"] == order], "period")
    yield _Schedules(f"By period{births}", {_with_survey(name, own): own for name, own in periods.items()})

    first = rows[rows["period"] == next(iter(periods))]
    when = _short(next(iter(periods)))
    for covariate, own in lines(first[first["order"] == order], "covariate").items():
        if covariate != ALL:
            levels = {level_label(covariate, name): line for name, line in lines(own, "level").items()}
            grouped_by = shorten(label_of(covariate, labels), 40)
            yield _Schedules(f"By {grouped_by}{births}, {when}", levels)
    orders = lines(first[(first["covariate"] == ALL) & (first["order"] != ALL)], "order")
    if len(orders) > 1:
        yield _Schedules(f"By birth order, {when}", orders)


def _with_survey(period: str, rows: pd.DataFrame) -> str:
    """Months before the interview say nothing of the time unless the survey is named."""
    survey = "" if Period.named(period).calendar else rows["surveys"].iloc[0]
    return f"{_short(period)}, {survey}" if survey else _short(period)


def _short(name: str) -> str:
    period = Period.named(name)
    if period.calendar:
        return period.in_words
    return (
        f"last {period.last} months" if period.first == 1 else f"{period.first}–{period.last} months before"
    )


def _draw_schedules(axes: Axes, schedules: _Schedules) -> Key:
    shown = dict(list(schedules.lines.items())[:_MOST_LINES])
    key = []
    highest = highest_limit = 0.0
    for number, (name, rows) in enumerate(shown.items()):
        rates, style = rows[rows["indicator"] == "asfr"], line_style(number)
        ages, value, lower, upper = rates[["age", "value", "lower", "upper"]].to_numpy(float).T
        middles = ages + WIDTH / 2
        axes.fill_between(middles, lower, upper, color=style["color"], alpha=0.13, linewidth=0)
        dots = dot_style(style["color"], marker(number), 1.3)
        (line,) = axes.plot(middles, value, clip_on=False, **(dots | style))
        key.append((f"{shorten(name, 32)} ({total_in_words(rows)})", line))
        highest = max(highest, rates["value"].max())
        highest_limit = max(highest_limit, rates["upper"].max())

    # One very wide band must not flatten the curves.
    top = 1.05 * max(highest, min(highest_limit, 2 * highest)) or 0.1
    cut = f" (first {len(shown)} of {len(schedules.lines)})" if len(shown) < len(schedules.lines) else ""
    axes.set(title=schedules.title + cut, xlabel="Age", xlim=(15, 50), ylim=(0, top))
    axes.set_xticks(AGES + WIDTH / 2, [ages_in_words(age) for age in AGES.tolist()])
    axes.grid(axis="y", visible=True)
    return key
