"""The trend in fertility of three simulated surveys: its error, its bands, and the test for disagreement."""

import sys

import numpy as np
import pandas as pd

from benchmarks.measure import finish, target
from maples import fertility_trend
from maples.notes.note import Note
from maples.survey.pooled import pool
from maples.survey.survey import Survey
from tests.analyses.fertility.falling import surveyed, true_total

YEARS, WOMEN = (1995, 2005, 2015), 10_000


def trend_of(surveys: dict[str, Survey]) -> tuple[pd.DataFrame, set[tuple[str, str]]]:
    """The table beside the truth, and the pairs of surveys that are said to disagree."""
    trend = fertility_trend(pool(surveys))
    notes = [note for note in trend.notes if isinstance(note, Note) and note.kind.endswith("_than")]
    table = trend.table.assign(truth=true_total(trend.table["year"]))
    return table, {(note.facts["survey"], note.facts["other"]) for note in notes}


if __name__ == "__main__":
    runs = int(sys.argv[1]) if sys.argv[1:] else 200
    tables, false_alarms, named = [], [], []
    for seed in range(runs):
        surveys = {str(year): surveyed(year, WOMEN, seed) for year in YEARS}
        table, pairs = trend_of(surveys)
        tables.append(table.assign(seed=seed))
        false_alarms.append(bool(pairs))
        if seed % 2:
            omitting = surveys | {"2005": surveyed(2005, WOMEN, seed, omitted=0.1)}
            named.append(("2005", "2015") in trend_of(omitting)[1])

    rows = pd.concat(tables)
    rows["error"] = rows["value"] / rows["truth"] - 1
    rows["covered"] = rows["truth"].between(rows["lower"], rows["upper"])
    curve, own = rows[rows["survey"] == "all"], rows[rows["survey"] != "all"]
    worst = curve["error"].abs().groupby(curve["seed"]).max()
    print(f"{runs} runs. In {(worst < 0.05).mean():.0%}, every year of the curve is within 5% of the truth.")
    target("the curve's worst year, in the median run", worst.median(), high=0.05)
    target("years of the curve within 5%", (curve["error"].abs() < 0.05).mean(), low=0.95)
    target("the curve's largest bias in a year", curve.groupby("year")["error"].mean().abs().max(), high=0.02)
    target("coverage of the curve's band", curve["covered"].mean(), 0.90, 0.98)
    target("coverage of the surveys' own limits", own["covered"].mean(), 0.90, 0.98)
    target("… where over a tenth is filled", own.loc[own["filled"] > 0.1, "covered"].mean(), 0.90, 0.98)
    target("a survey that omits a tenth of five years' births is named", float(np.mean(named)), low=0.8)
    # The test aims at 5%. This allows for two standard errors of the simulation.
    target("clean surveys are said to disagree", float(np.mean(false_alarms)), high=0.05 + 0.44 / runs**0.5)
    finish()
