"""Do the life tables' bands cover a cohort that was simulated from known rates?"""

import sys
from dataclasses import dataclass
from functools import cache, partial

import numpy as np
import pandas as pd

from benchmarks.measure import finish, on_all_cores, target
from maples.analyses.everyone import ALL
from tests.analyses.life_tables.known_cohort import EFFECTS, Fieldwork, interviews, life_tables_of, lives

AGES = (20, 25, 30, 40, 50)
TRUE_LIVES = 500_000
RAREST = 0.02
"""A smaller share is not judged."""


@dataclass(frozen=True)
class Study:
    name: str
    fieldwork: Fieldwork
    model: str
    cpa: bool


# Without twins, since `birth2` to `birth4` leave them out, and so would have no true value.
STUDIES = (
    Study("a simple sample", Fieldwork(5000, twins=0), "separate", cpa=True),
    Study("weights and 100 PSUs that differ", Fieldwork(5000, 100, 0.08, twins=0), "smooth", cpa=False),
)


@cache
def truth(fieldwork: Fieldwork) -> "pd.Series[float]":
    """By level of education, column and age."""
    rng, frailty, by_level = np.random.default_rng(0), fieldwork.frailty, {}
    for level, effect in EFFECTS.items():
        factor = rng.gamma(1 / frailty, frailty, TRUE_LIVES) if frailty else np.ones(TRUE_LIVES)
        ages = lives(rng, effect * factor, fieldwork.twins)
        had = pd.DataFrame({date: [np.mean(at < age) for age in AGES] for date, at in ages.items()}, AGES)
        births = {f"birth{order}": had[f"ch{order}"] for order in range(1, 5)}
        by_level[level] = pd.DataFrame(
            {"married": had["marr"], "divorced": had["div"], **births}
            | {"mean_children": sum(births.values()), "mean_children_all": had.filter(like="ch").sum(axis=1)}
        )
    by_level[ALL] = sum(by_level.values()) / len(EFFECTS)
    for table in by_level.values():
        table["progression_2_3"] = (table["birth3"] / table["birth2"]).where(table["birth3"] > RAREST)
    values = pd.concat(by_level).stack().rename_axis(["education", "age", "column"])
    return values[values > RAREST]


def one_survey(study: Study, seed: int) -> pd.DataFrame:
    tables = life_tables_of(interviews(study.fieldwork, seed), wl=10, model=study.model, cpa=study.cpa)
    table, true = tables.table.set_index(["education", "age"]), truth(study.fieldwork)

    def found(suffix: str) -> "pd.Series[float]":
        columns = {name + suffix: name for name in true.index.unique("column")}
        return table[list(columns)].rename(columns=columns).stack().reindex(true.index)

    covered = (found("_lower") <= true) & (true <= found("_upper"))
    return pd.DataFrame({"covered": covered, "error": found("") / true - 1})


if __name__ == "__main__":
    surveys = int(sys.argv[1]) if len(sys.argv) > 1 else 100
    for study in STUDIES:
        results = pd.concat(on_all_cores(partial(one_survey, study), range(surveys))).reset_index()
        results["of"] = np.where(results["education"] == ALL, "everyone", "a level")
        print(f"\n{surveys} surveys: {study.name}, model {study.model}. Coverage and mean relative error:")
        print(results.pivot_table(["covered", "error"], "column", "of").round(3).to_string())
        print(results.pivot_table(["covered", "error"], "age", "of").round(3).to_string())
        for who, rows in results.groupby("of"):
            target(f"coverage of the bands of {who}", rows["covered"].mean(), 0.93, 0.97)
    finish()
