"""The chapter on birth intervals in a country's reports."""

from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from maples.analyses.segmented.record import IntervalRecord
from maples.analyses.segmented.settings import STRATA
from maples.notes.labels import level_label
from maples.report.section import Picture, Section, TextTable, pvalue_text

_HOW_TO_READ = (
    "The monthly hazard of a first birth after the union, and of a second birth after the first, is a broken "
    "line on the {link} scale. Slopes are per year, and joinpoints are the years at which they change. "
    "Standard errors are in brackets, and follow the sample design. With covariates, the line is that of "
    "their reference levels."
)


def birth_intervals_section(result: IntervalRecord) -> Section:
    if result.risk_sets.empty:
        return Section("Birth intervals", tuple(result.notes), empty=True)
    return Section("Birth intervals", tuple(_parts(result)))


def _parts(result: IntervalRecord) -> Iterator[str | TextTable | Picture]:
    if result.fit["synthetic"]:
        yield "These results come from synthetic data. They are not estimates for this country."
    if len(result.baseline):
        yield _HOW_TO_READ.format(link=result.fit["settings"]["link"])
    if result.status != "ok":
        yield f"Status: {result.status.replace('_', ' ')}."
    yield from result.notes

    for name, about in result.fit["strata"].items():
        if about["converged"]:
            cells = result.by_cohort(name)
            cells.columns = [_in_words(column) for column in cells.columns]
            caption = f"{STRATA[name]}: {about['events']:,} births to {about['women']:,} women"
            starred = cells.map(lambda cell: cell.endswith("*")).any(axis=None)
            yield TextTable(caption + " (* at the limit of its range)" * bool(starred), cells)
        if len(about["candidates"]) > 1:
            yield _candidates(name, pd.DataFrame(about["candidates"]))
    if len(result.risk_sets):
        yield Picture("Raw and fitted hazards", Path("hazards.png"))
        yield Picture("Raw and fitted cumulative incidence", Path("incidence.png"))
    if len(result.trends):
        names = {"Slope": result.trends["parameter"].map(_in_words)}
        yield TextTable(
            "Change of each slope from one cohort to the next", _tested(result.trends, names), left=2
        )
    if len(result.effects):
        names = _terms(result)
        yield TextTable("Covariate effects, on the scale of the link", _tested(result.effects, names), left=4)
    if len(result.effects_by_time):
        yield Picture("Covariate effects over time", Path("effects.png"))


def _terms(result: IntervalRecord) -> dict[str, pd.Series]:
    """The columns that name each effect."""
    effects = result.effects.fillna({"level": "", "reference": ""})
    names = {"Term": effects["term"].map(result.term_label)}
    for column in ("level", "reference"):
        levels = map(level_label, effects["term"], effects[column].astype(str))
        names[column.capitalize()] = pd.Series(list(levels), effects.index)
    return names


def _in_words(parameter: str) -> str:
    return (
        f"{parameter[:-1]} {parameter[-1]}".capitalize()
        if parameter[-1].isdigit()
        else parameter.capitalize()
    )


def _candidates(stratum: str, table: pd.DataFrame) -> TextTable:
    cells = {"Joinpoints": table["joinpoints"].astype(str), "Parameters": table["parameters"].astype(str)}
    for heading, column in (("Deviance", "deviance"), ("BIC", "bic")):
        cells[heading] = ["did not converge" if pd.isna(value) else f"{value:.1f}" for value in table[column]]
    return TextTable(
        f"{STRATA[stratum]}: the lowest BIC decides the number of joinpoints", pd.DataFrame(cells)
    )


def _tested(table: pd.DataFrame, names: dict[str, pd.Series]) -> pd.DataFrame:
    estimates = [
        "not estimable" if pd.isna(row.estimate) else f"{row.estimate:.3f} ({row.se:.3f})"
        for row in table.itertuples()
    ]
    pvalues = ["" if pd.isna(p) else pvalue_text(p) for p in table["pvalue"]]
    strata = table["stratum"].map(lambda name: STRATA.get(name, "Both"))
    return pd.DataFrame({"Interval": strata, **names, "Estimate": estimates, "p-value": pvalues})
