"""The profiles' section of a country's PDF."""

from collections.abc import Iterator, Mapping
from pathlib import Path

from maples.analyses.profiles.report import absent, wording
from maples.analyses.profiles.report.fit_tables import figure, fit_tables
from maples.analyses.profiles.report.view import ProfileView
from maples.report.section import (
    Bullets,
    Cell,
    Contents,
    Heading,
    Link,
    NumberColumns,
    Part,
    Picture,
    Section,
)


def _overview_row(country: str, view: ProfileView) -> list[Cell]:
    title = wording.title(view["transition"], view["label"])
    return [
        Link(title, country, "profiles", {key: str(view[key]) for key in ("transition", "sex", "wl")}),
        view["sex"],
        wording.STATUS[view["status"]],
        view["window"].replace("-year window", " years"),
        f"{view['events']:,.0f}",
        "" if view["cases"] is None else f"{view['cases']:,.0f}",
        ", ".join(map(str, view["knots"])),
    ]


def _rates_by_age(view: ProfileView) -> NumberColumns:
    base, beyond = view["baseline"], view["extrapolated_from"]
    risks = [
        (f"{covariate['name']}: {level['label']}", level["relative_risk"], 3)
        for covariate in view["covariates"]
        for level in covariate["levels"]
    ]
    numbers = [
        ("Events", base["events"], 1),
        ("Cases", base["cases"], 0),
        ("Person-years", base["exposure"], 0),
        ("Raw rate", base["raw_rate"], 4),
        ("Its standard error", base["raw_se"], 4),
        ("Baseline rate", base["rate"], 4),
        ("95% band: lower", base["lower"], 4),
        ("95% band: upper", base["upper"], 4),
        ("Published baseline", base["published"] or [], 4),
        *risks,
    ]
    headings = [view["clock"].capitalize()]
    columns = [[f"*{age}" if beyond is not None and age >= beyond else str(age) for age in view["ages"]]]
    for heading, values, decimals in numbers:
        if any(value is not None for value in values):
            headings.append(heading)
            columns.append([figure(value, decimals) for value in values])
    caption = "Rates per person-year"
    caption += ", and the relative risk of each level" if risks else ""
    caption += " (* extrapolated)" if beyond is not None else ""
    return NumberColumns(caption, headings, columns)


def _profile(view: ProfileView, plot: Path) -> Iterator[Part]:
    title = wording.title(view["transition"], view["label"])
    which = f"{view['sex']}, {view['window']}"
    place = {"transition": view["transition"], "sex": view["sex"], "wl": str(view["wl"])}
    yield Heading(f"{title} ({which})", (title, which), place)
    yield view["options"]
    if view["ages"]:
        yield Picture("", plot)
    if view["notes"]:
        yield Bullets("Notes", view["notes"])
    yield from fit_tables(view)
    if view["ages"]:
        yield _rates_by_age(view)


def profiles_section(country: str, views: Mapping[Path, ProfileView]) -> Section:
    """`views` are by the path of each one's plot, from the section's folder."""
    every = list(views.values())
    present = {plot: view for plot, view in views.items() if not absent.is_absent(view)}
    clocks = {view["clock"] for view in present.values()}
    parts: list[Part] = [*filter(None, [absent.not_collected(every)]), *absent.not_estimated(every)]
    if present:
        header = ("Transition", "Sex", "Status", "Window", "Events", "Cases", "Knots")
        parts.append(Contents(header, [_overview_row(country, view) for view in present.values()], left=3))
        parts += [
            Heading("How to read the profiles"),
            *wording.how_to_read({view["model"] for view in every}, clocks),
        ]
    for plot, view in present.items():
        parts += _profile(view, plot)
    alerts = [] if any(view["status"] == "ok" for view in every) else [wording.NOTHING_FITTED]
    return Section(wording.section_title(clocks), tuple(parts), on_page=False, alerts=alerts)
