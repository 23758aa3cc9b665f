"""The life tables as a picture."""

from dataclasses import replace

from maples.analyses.everyone import ALL
from maples.analyses.life_tables.indicators import SHARES
from maples.analyses.life_tables.result import LifeTables
from maples.report.sheet.layout import LEFT, PanelPlace, grid, key_across, notice_sheet, numbered_line
from maples.report.sheet.sheet import Panel, Ribbon, Scale, Sheet, Stroke, heading
from maples.report.sheet.ticks import linear_ticks

_HEIGHT = 3.6


def plot_life_tables(tables: LifeTables, label: str) -> Sheet:
    """A panel for each sex that has rates. A curve ends where the survey's ages do."""
    title = f"{label}: what the rates imply"
    sexes = tables.sexes
    if not sexes:
        return notice_sheet(title, "No rates", tables.synthetic)
    panels = []
    lines: dict[str, Stroke] = {}
    for sex, place in zip(sexes, grid(1, len(sexes), _HEIGHT, bottom=0.9), strict=True):
        curves = _curves(tables, sex)
        panels.append(_panel(place, sex, list(curves.values())))
        lines |= {name: line for name, (line, _) in curves.items()}
    entries = [(share.label, [lines[name]]) for name, share in SHARES.items() if name in lines]
    key, bottom = key_across(entries, LEFT, _HEIGHT - 0.4)
    panels[-1] = replace(panels[-1], key=key)
    return Sheet(bottom + 0.1, heading(title, "", tables.synthetic), panels)


def _curves(tables: LifeTables, sex: str) -> dict[str, tuple[Stroke, Ribbon]]:
    """The line and the band of each share that the survey gives."""
    cohort, curves = tables.rows_of(sex, ALL), {}
    for number, name in enumerate(SHARES):
        if cohort[name].notna().any():
            rows = cohort.loc[: tables.reach(name, sex), [name, f"{name}_lower", f"{name}_upper"]]
            ages, (share, lower, upper) = rows.index.to_numpy(float), rows.to_numpy(float).T
            line = numbered_line(number, ages, share)
            curves[name] = line, Ribbon(ages, lower, upper, line.colour, 0.15)
    return curves


def _panel(place: PanelPlace, sex: str, curves: list[tuple[Stroke, Ribbon]]) -> Panel:
    lines, bands = zip(*curves, strict=True)
    ages = [age for line in lines for age in line.x] or [0.0]
    low, high = min(ages) - 1, max(ages) + 1
    x = Scale(low, high, linear_ticks(low, high, 8, least_step=1), "Exact age (years)")
    y = Scale(0, 1, linear_ticks(0, 1, 5), "Share of a cohort")
    return Panel(*place, x, y, [*bands, *lines], title=sex.capitalize())
