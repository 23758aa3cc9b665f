"""The family model's chapter of the reports."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import pandas as pd

from maples.analyses.family.plots import HALF, TITLES, decade
from maples.analyses.family.result import FamilyFacts
from maples.analyses.family.specification import BASELINE, LAST_AGE
from maples.report.section import Picture, Section, TextTable

_ENOUGH_WOMEN = 300


def life_courses_section(fit: FamilyFacts, indicators: pd.DataFrame, notes: Sequence[str]) -> Section:
    if indicators.empty:
        return Section("Life courses", (*fit["notes"], *notes), empty=True)
    return Section("Life courses", tuple(_parts(fit, indicators, notes)))


def _parts(
    fit: FamilyFacts, indicators: pd.DataFrame, notes: Sequence[str]
) -> Iterator[str | TextTable | Picture]:
    if fit["synthetic"]:
        yield "These results come from synthetic data. They are not estimates for this country."
    yield from (*fit["notes"], *notes)
    pooled = f", pooled with {', '.join(fit['pooled_with'])}" if fit["pooled_with"] else ""
    terms = ", with the published model's terms," if fit["model"] == "published" else ""
    yield f"Hazards of unions and births{terms} were fitted to {fit['women']:,} women{pooled}."
    yield from _closeness(indicators[indicators["scenario"] == BASELINE])
    if indicators["lower"].notna().any():
        yield (
            "The bands show the survey's sampling error, which no number of simulated lives removes. They "
            "take the model as true, also where a cohort is projected."
        )
    yield Picture(
        "Cumulative shares by cohort. Observed ones are drawn where half the cohort is that old.",
        Path("indicators.png"),
    )
    yield Picture(
        "Union status and number of children: where the model departs from the survey.", Path("states.png")
    )
    if (indicators["scenario"] != BASELINE).any():
        yield Picture("What each scenario changes, if the model's links hold.", Path("scenarios.png"))
    yield _final_shares(indicators[indicators["age"] == LAST_AGE])
    yield _hazards(fit)


def _closeness(baseline: pd.DataFrame) -> Iterator[str]:
    cells = baseline[(baseline["observed_women"] >= _ENOUGH_WOMEN) & (baseline["observed_share"] >= HALF)]
    if len(cells):
        gap = 100 * (cells["simulated"] - cells["observed"]).abs()
        yield (
            f"Where {_ENOUGH_WOMEN} women and half their cohort were observed, simulated and observed "
            f"shares differ by {gap.mean():.1f} points on average and {gap.max():.1f} at most."
        )


def _final_shares(last: pd.DataFrame) -> TextTable:
    shares = last.pivot_table("simulated", ["scenario", "cohort", "projected"], "indicator", sort=False)
    table = shares.map("{:.2f}".format).rename(columns=TITLES).reset_index()
    table["cohort"] = table["cohort"].map(decade) + table.pop("projected").map({True: " *", False: ""})
    caption = f"Simulated shares by age {LAST_AGE} (* projected past the cohort's oldest observed age)"
    return TextTable(caption, table.rename(columns={"scenario": "Scenario", "cohort": "Born"}), left=2)


def _hazards(fit: FamilyFacts) -> TextTable:
    rows = []
    for name, facts in fit["hazards"].items():
        words = [text.replace("_", " ") for text in (name, facts["status"])]
        numbers = (facts["women"], facts["events"], facts["aic"], facts["bic"])
        rows.append([*words, *("" if number is None else f"{number:,.0f}" for number in numbers)])
    headings = ["Hazard", "Status", "Women", "Events", "AIC", "BIC"]
    return TextTable.of_rows("The hazards; hazards.csv has their terms", headings, rows, left=2)
