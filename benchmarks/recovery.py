"""Does the demonstration give back the published baselines?"""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from benchmarks.measure import finish, target
from maples.analyses.profiles.ages import Ages
from maples.episodes.split import split
from maples.resources import PUBLISHED
from maples.simulation.synthetic import synthetic_survey
from maples.survey.read import read_survey


def errors(country: str, respondents: int) -> Iterator[tuple[str, float]]:
    """For each published profile, the median of |observed ÷ expected − 1| from q(0.1) to q(0.9)."""
    survey = read_survey(synthetic_survey(country, respondents))
    keys = ["country", "transition", "sex"]
    runs = pd.read_csv(PUBLISHED / "runs.csv", index_col=keys)
    baselines = pd.read_csv(PUBLISHED / "profiles.csv").query(
        "covariate == 'baseline' and country == @country"
    )
    for key, published in baselines.groupby(keys):
        run = runs.loc[key]
        age = np.arange(run["minage"], run["maxage"] + 1)
        matrix = split(survey, key[1], key[2], int(run["wl"]), cpa=True).matrix
        counts = matrix.groupby("age")[["events", "exposure"]].sum().reindex(age, fill_value=0)
        counts["expected"] = counts["exposure"] * published.set_index("age")["value"].reindex(
            age, fill_value=0
        )
        sums = counts.rolling(5, center=True, min_periods=1).sum()
        q = Ages.of(age, counts["events"].to_numpy()).quantiles
        yield (
            " ".join(key),
            float((sums["events"] / sums["expected"] - 1).loc[q["q10"] : q["q90"]].abs().median()),
        )


if __name__ == "__main__":
    found = pd.Series(
        dict(pair for name in ("france", "italy", "netherlands") for pair in errors(name, 200_000))
    )
    print(f"{len(found)} profiles; the largest errors:\n{found.nlargest(6).round(3).to_string()}")
    target("median error", found.median(), high=0.05)
    target("profiles within 20%", (found <= 0.2).sum(), low=66)
    finish()
