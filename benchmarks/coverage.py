"""Do the bands cover, and do the tests hold their level, in weighted and clustered surveys?"""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pandas as pd

from benchmarks.measure import finish, on_all_cores, target
from maples.analyses.profiles.ages import Ages
from maples.analyses.profiles.fit import fit_counts
from maples.analyses.profiles.published_model import fit_intervals
from maples.arrays import Floats
from maples.episodes.split import split
from maples.estimation.rows import model_rows
from maples.options import Options
from maples.survey.layout import EDUCATION
from maples.survey.read import read_survey

AGES = np.arange(15, 46)
HAZARD = 0.075 * np.exp(-(((AGES - 28) / 8) ** 2))
JUDGED = np.arange(19, 39)
FRAILTY = 0.08
"""The variance of a PSU's gamma-distributed factor on the hazard."""
OPTIONS = Options(wl=10, maxage=45, nmin=15, lft=False, rgt=False)


@dataclass(frozen=True)
class Study:
    psus: int
    women: int = 6000
    effects: tuple[float, ...] = (1, 1, 1, 1)
    """Of the levels of education."""


def simulate(study: Study, seed: int) -> pd.DataFrame:
    """First births. PSUs differ in their hazard and in their mix of education, and weights are unequal."""
    rng = np.random.default_rng(seed)
    psu = np.arange(study.women) % study.psus
    mix = rng.dirichlet([3] * 4, study.psus).cumsum(axis=1)
    edu = (rng.random((study.women, 1)) > mix[psu]).sum(axis=1).clip(max=3)
    factor = rng.gamma(1 / FRAILTY, FRAILTY, study.psus)[psu] * np.array(study.effects)[edu]
    cumulative = np.append(0, HAZARD.cumsum())
    age = np.interp(rng.exponential(size=study.women) / factor, cumulative, np.arange(15, 47), right=np.nan)
    born = rng.integers(1950, 1990, study.women)
    month = np.floor(12 * (born + age))
    month[month > 12 * 2005 + 11] = np.nan
    return pd.DataFrame(
        {"id": np.arange(study.women), "sex": 2, "edu": edu + 1, "stratum": psu // 4, "psu": psu % 4}
        | {"weight": rng.lognormal(0, 0.5, study.women) * rng.lognormal(0, 0.2, study.psus)[psu]}
        | {"ybirth": born, "mbirth": 1, "yint": 2005, "mint": 12, "ych1": month // 12, "mch1": month % 12 + 1}
    )


def true_rate(effects: tuple[float, ...]) -> Floats:
    """Events ÷ exposure at the judged ages, in a population with equal shares of these effects."""
    within = np.linspace(0, 1, 201)
    cumulative = (HAZARD.cumsum() - HAZARD)[:, None] + HAZARD[:, None] * within
    survival = np.mean([(1 + FRAILTY * effect * cumulative) ** (-1 / FRAILTY) for effect in effects], axis=0)
    return np.asarray((survival[:, 0] - survival[:, -1]) / np.trapezoid(survival, within))[JUDGED - AGES[0]]


def one_survey(study: Study, seed: int) -> dict[str, float]:
    counts = split(read_survey(simulate(study, seed)), "TR11", "women", OPTIONS.wl, cpa=True)
    profile = fit_counts([counts], OPTIONS)
    curves = dict(list(profile.table[profile.table["age"].isin(JUDGED)].groupby("level")))
    groups = profile.fit["covariates"]["EDU"]["groups"]

    def covered(level: str, effects: tuple[float, ...]) -> float:
        return float(
            curves[level]["lower"].le(truth := true_rate(effects)).mul(curves[level]["upper"] >= truth).mean()
        )

    members = {
        name: tuple(
            effect for level, effect in zip(EDUCATION, study.effects, strict=True) if groups[level] == name
        )
        for name in groups.values()
    }
    rows = model_rows(counts, OPTIONS)
    model = fit_intervals(rows, [], Ages.of(rows.age, rows.events), OPTIONS.smoothing)
    poisson = np.linalg.inv(model.solution.hessian).astype(float)
    value, variance = replace(model.common(JUDGED), covariance=poisson).estimate
    tests = profile.fit["covariates"]["EDU"]
    return {
        "baseline band": covered("baseline", study.effects),
        "level bands": float(np.mean([covered(*level) for level in members.items()])),
        "Poisson band": float(
            np.mean(np.abs(value - np.log(true_rate(study.effects))) <= 1.96 * np.sqrt(variance))
        ),
        "pvalue < 0.05": tests["pvalue"] < 0.05,
        "pvalue_deviance < 0.05": tests["pvalue_deviance"] < 0.05,
    }


if __name__ == "__main__":
    for psus in (200, 24):
        for effects in ((1, 1, 1, 1), (1.2, 1.05, 0.95, 0.8)):
            null = len(set(effects)) == 1
            shares = pd.DataFrame(
                on_all_cores(partial(one_survey, Study(psus, effects=effects)), range(600))
            ).mean()
            print(f"\n600 surveys, {psus} PSUs, {'no effect' if null else 'a real effect'}")
            print(shares.round(3).to_string())
            for name in ("baseline band", "level bands"):
                target(name, shares[name], 0.92, 0.98)
            if null:
                target("rejections of a true null", shares["pvalue < 0.05"], 0.03, 0.08)
    finish()
