"""A fit's codings, tests and effects as tables of text, for the PDF and the page alike."""

from maples.analyses.profiles.report import wording
from maples.analyses.profiles.report.view import CurveView, EffectView, ProfileView, Values
from maples.report.section import MISSING, TextTable


def figure(value: float | None, decimals: int) -> str:
    if value is None:
        return ""
    return f"{value:.{decimals}f}" if value < 10.0 ** (9 - 2 * decimals) else f"{value:.0e}"


def fit_tables(view: ProfileView) -> list[TextTable]:
    if view["status"] != "ok":
        return []
    if view["model"] == "smooth":
        return [_groups(view)] if any(each["levels"] for each in view["covariates"]) else []
    tables = []
    if view["covariates"]:
        rows = [
            [each["label"], each["outcome"], str(each["code"]), each["pvalue"], each["pvalue_deviance"]]
            for each in view["covariates"]
        ]
        header = ["Covariate", "Coding", "Code", *wording.TESTS]
        tables.append(TextTable.of_rows("Codings and tests", header, rows, left=2))
    if view["steps"]:
        header = ["Covariate added", *wording.TESTS]
        tables.append(TextTable.of_rows(wording.STEPS, header, view["steps"], left=1))
    return [*tables, _effects(view)]


def _groups(view: ProfileView) -> TextTable:
    """The smooth model has no codings, knots or deviance test. It has its groups' sizes and one test."""

    def totals(curve: CurveView) -> list[str]:
        sums = (sum(filter(None, each)) for each in (curve["events"], curve["cases"], curve["exposure"]))
        return [f"{total:,.0f}" for total in sums]

    rows = [["All", "", *totals(view["baseline"]), ""]]
    for covariate in view["covariates"]:
        for number, level in enumerate(covariate["levels"]):
            name, pvalue = ("", "") if number else (covariate["label"], covariate["pvalue"])
            rows.append([name, level["label"], *totals(level), pvalue])
    header = ["Covariate", "Level", "Weighted events", "Cases", "Person-years", wording.TESTS[0]]
    return TextTable.of_rows("The groups, and the test that their curves are the same", header, rows, left=2)


def _by_interval(view: ProfileView, values: Values) -> list[float]:
    totals = [0.0, 0.0, 0.0]
    first_knot, second_knot = view["knots"]
    for age, value in zip(view["ages"], values, strict=True):
        totals[(age >= first_knot) + (age > second_knot)] += value or 0
    return totals


def _counts(view: ProfileView, curve: CurveView) -> list[str]:
    events = [f"{total:,.1f}" for total in _by_interval(view, curve["events"])]
    if view["cases"] is None:
        return events
    cases = _by_interval(view, curve["cases"])
    return [f"{weighted} ({unweighted:,.0f})" for weighted, unweighted in zip(events, cases, strict=True)]


def _effect(effect: EffectView) -> str:
    risk, lower, upper = effect["relative_risk"], effect["lower"], effect["upper"]
    if risk is None:
        return MISSING
    return figure(risk, 2) + ("" if lower is None else f" ({figure(lower, 2)}–{figure(upper, 2) or '∞'})")


def _effects(view: ProfileView) -> TextTable:
    counted = "Weighted events" if view["cases"] is None else "Weighted events (and cases)"
    interval = wording.INTERVAL[view["clock"]]
    intervals, of_everyone = wording.intervals(view["knots"]), _counts(view, view["baseline"])
    if not any(covariate["levels"] for covariate in view["covariates"]):
        return TextTable.of_rows(f"{counted} by {interval}", intervals, [of_everyone], left=0)
    rows = [["All", "", *of_everyone, "", "", ""]]
    for covariate in view["covariates"]:
        for number, level in enumerate(covariate["levels"]):
            name = "" if number else covariate["label"]
            rows.append([name, level["label"], *_counts(view, level), *map(_effect, level["effects"])])
    columns = [f"{what}, {ages}" for what in ("Events", "Effect") for ages in intervals]
    caption = f"{counted} and effects by {interval}, with 95% confidence intervals"
    return TextTable.of_rows(caption, ["Covariate", "Level", *columns], rows, left=2)
