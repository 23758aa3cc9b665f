"""A fit's codings, tests and effects as tables of text, for the PDF and the page alike."""

from collections.abc import Iterator
from typing import TypedDict

from maples.report import words
from maples.report.view import Effect, View


class FitTable(TypedDict):
    caption: str
    header: list[str]
    rows: list[list[str]]
    left: int
    """How many columns hold words."""


def figure(value: float | None, decimals: int) -> str:
    if value is None:
        return ""
    # A band can be without bound where there are no events.
    return f"{value:.{decimals}f}" if value < 10.0 ** (9 - 2 * decimals) else f"{value:.0e}"


def fit_tables(view: View) -> Iterator[FitTable]:
    if view["status"] != "ok":
        return
    if view["covariates"]:
        rows = [
            [each["label"], each["outcome"], str(each["code"]), each["pvalue"], each["pvalue_deviance"]]
            for each in view["covariates"]
        ]
        yield FitTable(
            caption="Codings and tests",
            header=["Covariate", "Coding", "Code", *words.TESTS],
            rows=rows,
            left=2,
        )
    if view["steps"]:
        yield FitTable(
            caption=words.STEPS, header=["Covariate added", *words.TESTS], rows=view["steps"], left=1
        )
    yield _effects(view)


def _effect(effect: Effect) -> str:
    risk, lower, upper = effect["relative_risk"], effect["lower"], effect["upper"]
    band = "" if lower is None or upper is None else f" ({figure(lower, 2)}–{figure(upper, 2)})"
    return figure(risk, 2) + band


def _effects(view: View) -> FitTable:
    totals = [0.0, 0.0, 0.0]
    for age, events in zip(view["ages"], view["baseline"]["events"], strict=True):
        totals[(age >= view["knots"][0]) + (age > view["knots"][1])] += events or 0
    rows = [["All", "", *(f"{total:,.1f}" for total in totals), "", "", ""]]
    for covariate in view["covariates"]:
        for number, level in enumerate(covariate["levels"]):
            events_by_interval = [f"{effect['events']:,.1f}" for effect in level["effects"]]
            name = "" if number else covariate["label"]
            rows.append([name, level["label"], *events_by_interval, *map(_effect, level["effects"])])
    columns = [f"{what}, {ages}" for what in ("Events", "Effect") for ages in words.intervals(view["knots"])]
    caption = "Events and effects by age interval, with 95% confidence intervals"
    return FitTable(caption=caption, header=["Covariate", "Level", *columns], rows=rows, left=2)
