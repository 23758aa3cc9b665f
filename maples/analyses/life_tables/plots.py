"""The life tables as a picture."""

from matplotlib.figure import Figure

from maples.analyses.life_tables.result import LifeTables
from maples.multistate.indicators import SHARES
from maples.options import ALL
from maples.report.fonts import shorten
from maples.report.layout import Titles, arrange, in_rows, new_figure, notice, round_ticks
from maples.report.style import line_style, styled


@styled
def plot_life_tables(tables: LifeTables, label: str) -> Figure:
    """A panel for each sex that has rates. A curve ends where the survey's ages do."""
    title = f"{shorten(label, 60)}: what the rates imply"
    if not tables.sexes:
        return notice(title, "No rates", tables.synthetic)
    figure, panels = new_figure(len(tables.sexes))
    lines = {}
    for axes, sex in zip(panels, tables.sexes, strict=True):
        cohort = tables.rows_of(sex, ALL)
        for number, name in enumerate(SHARES):
            if cohort[name].isna().all():
                continue
            rows = cohort.loc[: tables.reach(name, sex), [name, f"{name}_lower", f"{name}_upper"]]
            ages, (share, lower, upper) = rows.index.to_numpy(float), rows.to_numpy(float).T
            (lines[name],) = axes.plot(ages, share, **line_style(number))
            axes.fill_between(ages, lower, upper, color=lines[name].get_color(), alpha=0.15, linewidth=0)
        axes.set(title=sex.capitalize(), xlabel="Exact age (years)", ylabel="Share of a cohort", ylim=(0, 1))
        round_ticks(axes.yaxis, 5)
    key = [(share.label, lines[name]) for name, share in SHARES.items() if name in lines]
    return arrange(figure, Titles(title, tables.synthetic), in_rows(panels, 2), key=key)
