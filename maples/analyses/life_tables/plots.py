"""The life tables as a picture."""

import pandas as pd
from matplotlib.figure import Figure

from maples.analyses.life_tables.rates import ALL
from maples.analyses.life_tables.shares import INDICATORS
from maples.options import SEXES
from maples.report.style import line_style, new_figure, styled

_AGE = 50


@styled
def plot_life_tables(tables: pd.DataFrame, label: str, synthetic: bool) -> Figure:
    figure, panels = new_figure(
        f"{label}: what the rates imply", 1, 2, synthetic=synthetic, height=3.7, bottom=1.0
    )
    lines = {}
    for sex, axes in zip(SEXES, panels, strict=True):
        rows = tables[(tables["sex"] == sex) & (tables["education"] == ALL)]
        for number, (name, words_for_it) in enumerate(INDICATORS.items()):
            if rows[name].notna().any():
                (lines[words_for_it],) = axes.plot(rows["age"], rows[name], **line_style(number))
        if not axes.lines:
            axes.text(0.5, 0.5, "No rates", ha="center", transform=axes.transAxes)
            axes.set_xlim(15, _AGE)
        axes.set(title=sex.capitalize(), xlabel="Exact age (years)", ylabel="Share of a cohort", ylim=(0, 1))
    if lines:
        figure.legend(lines.values(), lines.keys(), loc="lower center", ncols=4)
    return figure
