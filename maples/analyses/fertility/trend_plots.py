"""The trend as a picture: each survey's points, the curve with its band, and the official rates."""

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from maples.options import ALL
from maples.report.fonts import shorten
from maples.report.layout import Titles, arrange, in_rows, new_figure, notice
from maples.report.style import colour, dot_style, ink, line_style, line_width, marker, styled, swatch

_MOSTLY_OWN = 0.1
"""A point with more filled in is drawn hollow."""
_MOST_WITH_LIMITS = 4


@styled
def plot_trend(
    table: pd.DataFrame, label: str | None, synthetic: bool, official: "pd.Series[float] | None" = None
) -> Figure:
    """`official` has women's total fertility rate by year."""
    title = f"{shorten(label, 70)}: the trend in fertility" if label else "The trend in fertility"
    if table.empty:
        return notice(title, "There are no yearly totals.", synthetic)
    sexes = [sex for sex in ("women", "men") if (table["sex"] == sex).any()]
    names = [name for name in table["survey"].unique() if name != ALL]
    figure, panels = new_figure(len(sexes))
    key: dict[str, object] = {}
    for axes, sex in zip(panels, sexes, strict=True):
        key |= _draw_trend(axes, table[table["sex"] == sex], names, official if sex == "women" else None)
        axes.set_title(sex.capitalize())
    top = max(axes.get_ylim()[1] for axes in panels)
    for axes in panels:
        axes.set_ylim(0, top)
    rows = in_rows(panels, 2, least_width=26)
    for row in rows:
        row[0].set_ylabel("Total fertility rate")
    hollow = (table.loc[table["survey"] != ALL, "filled"] > _MOSTLY_OWN).any()
    notes = [f"Hollow points: over {_MOSTLY_OWN:.0%} is filled in for ages that the survey lacks."] * bool(
        hollow
    )
    return arrange(figure, Titles(title, synthetic), rows, key=list(key.items()), notes=notes)


def _draw_trend(
    axes: Axes, rows: pd.DataFrame, names: list[str], official: "pd.Series[float] | None"
) -> dict[str, object]:
    first, last = rows["year"].min(), rows["year"].max()
    key: dict[str, object] = {}
    for number, name in enumerate(names):
        if len(own := rows[rows["survey"] == name]):
            key[_survey_label(name, len(names))] = _draw_points(axes, own, number, len(names))

    # Empty years break the line between surveys that lie far apart.
    curve = rows[rows["survey"] == ALL].set_index("year").reindex(range(first, last + 1))
    axes.fill_between(curve.index, curve["lower"], curve["upper"], color=ink(), alpha=0.13, linewidth=0)
    (line,) = axes.plot(curve.index, curve["value"], **line_style(0) | {"color": ink()})
    key["Curve, with its 95% band"] = swatch(ink(), 0.13), line

    highest = rows["value"].max()
    if official is not None and (known := official.reindex(curve.index)).notna().any():
        look = line_style(1) | {"color": colour(len(names))}
        (key["Official"],) = axes.plot(known.index, known, marker="_", **look)
        highest = max(highest, known.max())
    # One very wide interval must not flatten the curve.
    top = 1.05 * max(highest, min(rows["upper"].fillna(0).max(), 1.4 * highest))
    axes.set(xlabel="Year", xlim=(first - 0.8, last + 0.8), ylim=(0, top))
    axes.grid(axis="y", visible=True)
    return key


def _survey_label(name: str, surveys: int) -> str:
    return "The survey's yearly figures" if surveys == 1 else shorten(name, 40)


def _draw_points(axes: Axes, rows: pd.DataFrame, number: int, surveys: int) -> object:
    """With their 95% limits, unless there are too many surveys for that. Gives what stands in the key."""
    # Side by side, so that the points of one year do not hide each other.
    year = rows["year"] + 0.5 * (number - (surveys - 1) / 2) / surveys
    if surveys <= _MOST_WITH_LIMITS:
        axes.vlines(year, rows["lower"], rows["upper"], colour(number), linewidth=line_width(0.35), alpha=0.6)
    for hollow in (True, False):
        chosen = (rows["filled"] > _MOSTLY_OWN) == hollow
        look = dot_style(colour(number), marker(number), 1.5, hollow)
        (dots,) = axes.plot(year[chosen], rows.loc[chosen, "value"], **look)
    return dots
