"""What a country's PDF says, in reading order."""

from collections.abc import Iterator
from pathlib import Path

from reportlab.platypus import CondPageBreak, Flowable, PageBreak

from maples.report import words
from maples.report.country import Country
from maples.report.fit_tables import figure, fit_tables
from maples.report.pdf.columns import Column, column_tables
from maples.report.pdf.document import PageOf, Plot, heading, write_document
from maples.report.pdf.text import ALERT, BULLET, CAPTION, LOOSE_CAPTION, SMALL, TITLE, paragraph, table
from maples.report.section import Picture, Section, Table
from maples.report.view import Values, View

Story = Iterator[Flowable]

# The baseline's columns of the table of rates: heading and decimals.
_RATES = {
    "events": ("Events", 1),
    "exposure": ("Person-years", 0),
    "raw_rate": ("Raw rate", 4),
    "raw_se": ("Its standard error", 4),
    "rate": ("Baseline rate", 4),
    "lower": ("95% band: lower", 4),
    "upper": ("95% band: upper", 4),
    "published": ("Published baseline", 4),
}


def _front(country: Country) -> Story:
    yield paragraph(f"{country.label}: age profiles", TITLE)
    yield from (paragraph(alert, ALERT) for alert in country.alerts())
    yield heading("The survey", "survey")
    yield table((), country.facts(), left=2)
    yield heading("What the checks found", "checks")
    yield from (paragraph(finding, BULLET) for finding in country.findings())
    yield CondPageBreak(250)
    yield heading("Overview of the transitions", "overview")
    rows: list[list[str | Flowable]] = [
        [
            words.title(view["transition"], view["label"]),
            view["sex"],
            words.STATUS[view["status"]],
            f"{view['wl']} years",
            f"{view['events']:,.0f}" if view["ages"] else "",
            ", ".join(map(str, view["knots"])),
            PageOf(f"profile{number}"),
        ]
        for number, view in enumerate(country.views)
    ]
    yield table(("Transition", "Sex", "Status", "Window", "Events", "Knots", "Page"), rows, left=3)
    yield heading("How to read the profiles", "reading")
    yield from map(paragraph, words.HOW_TO_READ)


def _rates(view: View) -> Story:
    def column(name: str, values: Values, decimals: int) -> Column:
        return Column(name, [figure(value, decimals) for value in values])

    beyond = view["extrapolated_from"]
    ages = Column(
        "Age", [f"*{age}" if beyond is not None and age >= beyond else str(age) for age in view["ages"]]
    )
    baseline: dict[str, Values | None] = dict(view["baseline"])  # type: ignore[arg-type]
    columns = [column(name, baseline[key] or [], decimals) for key, (name, decimals) in _RATES.items()]
    columns += [
        column(f"{covariate['name']}: {level['label']}", level["relative_risk"], 3)
        for covariate in view["covariates"]
        for level in covariate["levels"]
    ]
    caption = "Rates per person-year" + (
        ", and the relative risk of each level" * (len(columns) > len(_RATES))
    )
    yield CondPageBreak(230)
    yield paragraph(caption + (" (* extrapolated)" * (beyond is not None)), LOOSE_CAPTION)
    yield from column_tables(ages, [each for each in columns if any(each.cells)])


def _profile(view: View, plot: Path, anchor: str) -> Story:
    title = words.title(view["transition"], view["label"])
    which = f"{view['sex']}, {view['wl']}-year window"
    yield PageBreak() if view["ages"] else CondPageBreak(110)
    yield heading(f"{title} ({which})", anchor, (title, which))
    if view["status"] != "ok":
        yield paragraph(words.NO_FIT[view["status"]])
    if view["ages"]:
        yield paragraph(view["options"])
        yield Plot(plot)
    if view["notes"]:
        yield paragraph("Notes", CAPTION)
        yield from (paragraph(note, BULLET) for note in view["notes"])
    for each in fit_tables(view):
        yield paragraph(each["caption"], CAPTION)
        yield table(each["header"], each["rows"], each["left"])
    if view["ages"]:
        yield from _rates(view)


def _section(section: Section, anchor: str) -> Story:
    yield PageBreak()
    yield heading(section.title, anchor)
    for part in section.parts:
        if isinstance(part, Table):
            yield CondPageBreak(90)
            yield paragraph(part.caption, LOOSE_CAPTION)
            header, rows, left = part.text()
            yield table(header, [list(map(str, row)) for row in rows], left)
        elif isinstance(part, Picture):
            plot = Plot(part.png.with_suffix(".pdf"))
            yield CondPageBreak(plot.height + 40)
            yield plot
            yield paragraph(part.caption, SMALL)
        else:
            yield paragraph(str(part))


def write_pdf(country: Country, plots: list[Path], path: Path) -> None:
    """Write a country's report. `plots` has the vector plot of each of its views."""
    story = list(_front(country))
    for number, (view, plot) in enumerate(zip(country.views, plots, strict=True)):
        story += _profile(view, plot, f"profile{number}")
    for number, section in enumerate(country.sections):
        story += _section(section, f"section{number}")
    write_document(story, f"{country.label}: age profiles", country.synthetic, path)
