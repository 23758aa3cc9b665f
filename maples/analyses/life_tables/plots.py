"""The life tables as a picture."""

from matplotlib.figure import Figure

from maples.analyses.everyone import ALL
from maples.analyses.life_tables.indicators import SHARES
from maples.analyses.life_tables.result import LifeTables
from maples.report.style import line_style, new_figure, notice, styled


@styled
def plot_life_tables(tables: LifeTables, label: str) -> Figure:
    """A panel for each sex that has rates. A curve ends where the survey's ages do."""
    title = f"{label}: what the rates imply"
    sexes = tables.sexes
    if not sexes:
        return notice(title, "No rates", tables.synthetic)
    figure, panels = new_figure(title, 1, len(sexes), synthetic=tables.synthetic, height=3.7, bottom=1.0)
    lines = {}
    for sex, axes in zip(sexes, panels, strict=True):
        for number, (name, share) in enumerate(SHARES.items()):
            rows = tables.rows_of(sex, ALL)
            if rows[name].isna().all():
                continue
            rows, style = rows.loc[: tables.reach(name, sex)], line_style(number)
            (lines[share.label],) = axes.plot(rows.index, rows[name], **style)
            limits = rows[f"{name}_lower"], rows[f"{name}_upper"]
            axes.fill_between(rows.index, *limits, color=style["color"], alpha=0.15, linewidth=0)
        axes.set(title=sex.capitalize(), xlabel="Exact age (years)", ylabel="Share of a cohort", ylim=(0, 1))
    figure.legend(lines.values(), lines.keys(), loc="lower center", ncols=4)
    return figure
