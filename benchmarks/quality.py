"""Data quality: how often a survey without faults gets a flag, and how often displaced births are found."""

import sys

import numpy as np

from benchmarks.measure import finish, on_all_cores, target
from maples import data_quality, fertility_rates
from tests.analyses.quality.histories import Sampling, as_survey, histories, moved

CLEAN = {
    "8,000 women": Sampling(8000),
    "1,500 of both sexes, two children each": Sampling(1500, children=2, with_men=True),
    "40 clusters and weights, both sexes": Sampling(clusters=40, with_men=True),
    "years only, both sexes": Sampling(years_only=True, with_men=True),
    "fertility falls by 3% a year": Sampling(children=2.5, fall=0.03),
    "births are postponed": Sampling(children=1.5, postponement=0.2),
    "ages 18–80, both sexes": Sampling(6000, children=2, ages=(18, 80), with_men=True),
}


def has_flag(case: tuple[int, Sampling]) -> bool:
    seed, plan = case
    persons, births = histories(seed, plan)
    return bool(data_quality(as_survey(persons, births, plan.years_only)).flags)


def finds_moved_births(seed: int) -> tuple[bool, bool, bool]:
    """A quarter of a year's births go back one: from any year, across the edge, and within the period."""
    persons, births = histories(seed, Sampling(8000, clusters=300))
    year = 2 + seed % 14
    table = data_quality(as_survey(persons, moved(persons, births, year, year + 1, 0.25))).table
    flagged = table.loc[table["flagged"] & (table["indicator"] == "birth_ratio"), "at"].astype(int)

    def is_noted(year: int) -> bool:
        fertility = fertility_rates(as_survey(persons, moved(persons, births, year, year + 1, 0.25)), by=[])
        return any(remark.topic == "displaced" for remark in fertility.remarks["women"])

    return bool(flagged.isin([year, year + 1]).any()), is_noted(3), is_noted(2)


if __name__ == "__main__":
    surveys = int(sys.argv[1]) if sys.argv[1:] else 100
    print(f"{surveys} surveys of each kind")
    for number, (name, plan) in enumerate(CLEAN.items()):
        cases = [(number * surveys + seed, plan) for seed in range(surveys)]
        target(f"any flag, {name}", float(np.mean(on_all_cores(has_flag, cases))), high=0.05)
    found, across, within = np.mean(on_all_cores(finds_moved_births, range(surveys)), axis=0)
    target("a quarter of a year's births moved: flagged", found, low=0.9)
    target("across the edge of 36 months: a note beside the total", across, low=0.9)
    target("within the 36 months: a note beside the total", within, high=0.2)
    finish()
