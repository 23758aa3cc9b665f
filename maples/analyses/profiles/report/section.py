"""The profiles in a country's PDF: a chapter of plots and notes, and their numbers in the appendix."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from maples.analyses.profiles.report import absent, wording
from maples.analyses.profiles.report.fit_tables import figure, fit_tables
from maples.analyses.profiles.report.view import ProfileView
from maples.notes.note import Note
from maples.report.fonts import shorten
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

_PLOTS, _TABLES = "profiles", "profile_tables"
"""The names of the two sections."""
_NOT_HERE = (
    "episodes.rows_left_out",
    "survey.lonely_stratum",
    "survey.lonely_strata",
    "profiles.combinations_unflattened",
)
"""Kinds of notes. The description of the survey has them, but for the last, which is on a file's rates."""
_WITH_RISKS = ", and the relative risk of each level"


def profiles_section(country: str, views: Mapping[Path, ProfileView]) -> Section:
    """`views` are by the path of each one's plot, from the section's folder."""
    every = list(views.values())
    present = {plot: view for plot, view in views.items() if not absent.has_nothing_to_show(view)}
    shown = list(present.values())
    title = wording.section_title({view["clock"] for view in shown})
    lacking = [absent.not_collected(every), *absent.not_estimated(every), *absent.without_events(every)]
    lacking = list(filter(None, lacking))
    alerts = [] if any(view["status"] == "ok" for view in every) else [wording.NOTHING_FITTED]
    if not present:
        return Section(title, tuple(lacking), on_page=False, alerts=alerts, empty=True)

    parts: list[Part] = [
        *wording.on_the_plots({view["model"] for view in shown}, {view["clock"] for view in shown}),
        _overview(country, _PLOTS, shown),
        *lacking,
    ]
    counted = Counter(note for view in shown for note in _notes(view))
    shared = [note for note, profiles in counted.items() if profiles > 1]
    for plot, view in present.items():
        parts += [_heading(view), Picture("", plot)]
        notes = [note for note in _notes(view) if note not in shared]
        if numbers := [number for number, note in enumerate(shared, start=1) if note in _notes(view)]:
            notes.append(Note(f"profiles.shared_note{'s' * (len(numbers) > 1)}", numbers=numbers))
        parts += [Bullets("", notes)] if notes else []
    if shared:
        numbered = [Note("report.numbered", number=at, note=note) for at, note in enumerate(shared, start=1)]
        parts += [Heading("Notes on several profiles"), Bullets("", numbered)]
    return Section(title, tuple(parts), on_page=False, alerts=alerts)


def tables_section(country: str, views: Sequence[ProfileView]) -> Section:
    """The options, codings, tests and rates of the profiles that `profiles_section` shows."""
    shown = [view for view in views if not absent.has_nothing_to_show(view)]
    parts: list[Part] = []
    if shown:
        parts += wording.on_the_tables({view["model"] for view in shown}, {view["clock"] for view in shown})
        parts.append(_overview(country, _TABLES, shown))
    for view in shown:
        parts += [_heading(view), view["options"], *fit_tables(view), _rates_by_age(view)]
    return Section("The profiles in numbers", tuple(parts), on_page=False, appendix=True, empty=not shown)


def _notes(view: ProfileView) -> list[str]:
    """But for those that its plot has, and those on the whole survey."""
    own = [note for note in view["notes"] if getattr(note, "kind", "") not in _NOT_HERE]
    return [note for note in dict.fromkeys(own) if note not in view["cautions"]]


def _place(view: ProfileView) -> dict[str, str]:
    return {"transition": view["transition"], "sex": view["sex"], "wl": str(view["wl"])}


def _heading(view: ProfileView) -> Heading:
    title, which = wording.title(view["transition"], view["label"]), f"{view['sex']}, {view['window']}"
    return Heading(f"{title} ({which})", (title, which), _place(view))


def _overview(country: str, section: str, views: Sequence[ProfileView]) -> Contents:
    """The plots' chapter tells how large each profile is, and the appendix its knots, if it has any."""
    columns: dict[str, list[Cell]] = {
        "Transition": [
            Link(wording.title(view["transition"], view["label"]), country, section, _place(view))
            for view in views
        ],
        "Sex": [view["sex"] for view in views],
        "Window": [view["window"].replace("-year window", " years") for view in views],
    }
    if section == _PLOTS:
        columns["Weighted events"] = [f"{view['events']:,.0f}" for view in views]
        columns["Cases"] = ["" if view["cases"] is None else f"{view['cases']:,.0f}" for view in views]
        columns["Curve"] = [wording.STATUS[view["status"]] for view in views]
    elif any(knots := [", ".join(map(str, view["knots"])) for view in views]):
        columns["Knots"] = [*knots]
    return Contents(list(columns), list(zip(*columns.values(), strict=True)), left=3)


def _levels_by_age(view: ProfileView) -> Iterator[tuple[str, Sequence[float | None], int]]:
    """The published method gives a level as a relative risk, and the smooth model as a curve of its own."""
    for covariate in view["covariates"]:
        for level in covariate["levels"]:
            heading = f"{shorten(covariate['label'], 24)}: {shorten(level['label'], 24)}"
            is_smooth = view["model"] == "smooth"
            yield (heading, level["rate"], 4) if is_smooth else (heading, level["relative_risk"], 3)


def _rates_by_age(view: ProfileView) -> NumberColumns:
    base, beyond = view["baseline"], view["extrapolated_from"]
    levels = list(_levels_by_age(view))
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
        *levels,
    ]
    headings = [view["clock"].capitalize()]
    columns = [[f"*{age}" if beyond is not None and age >= beyond else str(age) for age in view["ages"]]]
    for heading, values, decimals in numbers:
        if any(value is not None for value in values):
            headings.append(heading)
            columns.append([figure(value, decimals) for value in values])
    caption = "Rates per person-year"
    if levels:
        caption += ", of all and of each level" if view["model"] == "smooth" else _WITH_RISKS
    caption += " (* extrapolated)" if beyond is not None else ""
    return NumberColumns(caption, headings, columns)
