"""`model: smooth` in simulated surveys: its error beside `separate` and R's mgcv, its bands and its tests."""

import sys
import tempfile
import time
from dataclasses import dataclass
from functools import partial
from itertools import product, starmap
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.measure import finish, nsfg_path, on_all_cores, run_r, target
from maples.analyses.profiles.fit import fit_counts
from maples.analyses.profiles.raw import raw_rates
from maples.analyses.profiles.result import Profile
from maples.analyses.profiles.smooth_model import fit_smooth
from maples.arrays import Floats
from maples.episodes.counts import Counts
from maples.episodes.definitions import BUILT_IN, DEFAULT_TRANSITIONS
from maples.episodes.split import split
from maples.estimation.rows import Grouping, model_rows
from maples.options import Options
from maples.survey.layout import EDUCATION
from maples.survey.read import read_survey

AGES = np.arange(15, 46)
JUDGED = np.arange(18, 41)
SHARES = (0.15, 0.3, 0.35, 0.2)
"""Of the levels of education."""
PSUS, FRAILTY = 200, 0.08
"""`FRAILTY` is the variance of a PSU's gamma-distributed factor on the hazard."""
WINDOW = 10


def _bell(peak: float) -> Floats:
    return 0.11 * np.exp(-(((AGES - peak) / 9) ** 2))


HAZARDS = {
    "no effect": np.array([_bell(27)] * 4),
    "proportional": np.outer([1.3, 1.1, 0.9, 0.7], _bell(27)),
    "late peak": np.array([_bell(27), _bell(27), _bell(27), _bell(32)]),
}
"""Of a first birth, as levels × ages."""


@dataclass(frozen=True)
class Scenario:
    truth: str
    women: int
    clustered: bool
    """With unequal weights, and PSUs that differ in fertility and education."""


def simulate(scenario: Scenario, seed: int) -> pd.DataFrame:
    rng, women = np.random.default_rng(seed), scenario.women
    table = pd.DataFrame({"id": np.arange(women), "sex": 2, "mbirth": 1, "yint": 2005, "mint": 12})
    shares, frailty = np.tile(SHARES, (women, 1)), np.ones(women)
    if scenario.clustered:
        psu = np.arange(women) % PSUS
        shares = rng.dirichlet(12 * np.array(SHARES), PSUS)[psu]
        frailty = rng.gamma(1 / FRAILTY, FRAILTY, PSUS)[psu]
        weight = rng.lognormal(0, 0.5, women) * rng.lognormal(0, 0.2, PSUS)[psu]
        table = table.assign(stratum=psu // 4, psu=psu % 4, weight=weight)
    level = (rng.random((women, 1)) > shares.cumsum(axis=1)).sum(axis=1).clip(max=3)
    threshold, age = rng.exponential(size=women) / frailty, np.zeros(women)
    for number, hazard in enumerate(HAZARDS[scenario.truth]):
        cumulative = np.append(0, hazard.cumsum())
        age[level == number] = np.interp(threshold[level == number], cumulative, [*AGES, 46], right=np.nan)
    born = rng.integers(1955, 1990, women)
    month = np.floor(12 * (born + age))
    month[month >= 12 * 2006] = np.nan
    return table.assign(edu=level + 1, ybirth=born, ych1=month // 12, mch1=month % 12 + 1)


def true_rates(scenario: Scenario) -> Floats:
    """Levels × judged ages. Where PSUs differ, those still childless are ever more from the slow ones."""
    hazard = HAZARDS[scenario.truth]
    if scenario.clustered:
        hazard = hazard / (1 + FRAILTY * (hazard.cumsum(axis=1) - hazard / 2))
    return hazard[:, JUDGED - AGES[0]]


def counted(scenario: Scenario, seed: int) -> Counts:
    transition = BUILT_IN.transition("TR11", ["EDU"])
    return split(read_survey(simulate(scenario, seed)), transition, "women", WINDOW, cpa=True)


def fitted(counts: Counts, model: str) -> Profile:
    return fit_counts([counts], Options(wl=WINDOW, maxage=45, nmin=15, lft=False, rgt=False, model=model))


def by_education(profile: Profile, column: str) -> Floats:
    """Levels × judged ages. Levels that were merged share a curve."""
    groups, table = profile.fit["covariates"]["EDU"]["groups"], profile.table.set_index(["level", "age"])
    return np.array([table[column][groups.get(level, "baseline")][JUDGED] for level in EDUCATION])


def judge(scenario: Scenario, seed: int) -> dict[str, float]:
    counts, truth, found = counted(scenario, seed), true_rates(scenario), {}
    for model in ("separate", "smooth"):
        profile = fitted(counts, model)
        rate, lower, upper = (by_education(profile, column) for column in ("rate", "lower", "upper"))
        tests = profile.fit["covariates"]["EDU"]
        found[f"{model} error"] = float(np.mean(np.log(rate / truth) ** 2))
        found[f"{model} covers"] = float(np.mean((lower <= truth) & ~(upper < truth)))
        if model == "separate":
            found["misfit note"] = tests["pvalue_misfit"] < 0.01
        else:
            found["smooth rejects"] = tests["pvalue"] < 0.05
    return found


def study(scenario: Scenario, surveys: int) -> None:
    mean = pd.DataFrame(on_all_cores(partial(judge, scenario), range(surveys))).mean()
    mean[["separate error", "smooth error"]] **= 0.5
    print(f"\n{scenario}, {surveys} surveys\n" + ", ".join(f"{name} {x:.3f}" for name, x in mean.items()))
    if scenario.truth == "no effect":
        target("rejections of a true null", mean["smooth rejects"], 0.03, 0.08)
        return
    most = {"proportional": 1.15, "late peak": 0.7}[scenario.truth]
    target("error ÷ that of separate", mean["smooth error"] / mean["separate error"], high=most)
    target("the bands cover", mean["smooth covers"], 0.93, 0.97)


_MGCV = """
counts <- read.csv('counts.csv'); counts$level <- factor(counts$level)
wanted <- expand.grid(age = 18:40, level = levels(counts$level), exposure = 1)
fit <- function(d) gam(events ~ s(age) + s(age, level, bs = 'sz', id = 1) + offset(log(exposure)),
                       if (all(d$events %% 1 == 0)) poisson else quasipoisson, d, method = 'REML')
time <- system.time(fits <- suppressWarnings(lapply(split(counts, counts$survey), fit)))[['user.self']]
cat(time, sapply(fits, predict, wanted))
"""


def against_mgcv(scenario: Scenario, surveys: int) -> None:
    """mgcv's factor smooths, with one penalty for all levels as ours have, on the same rows.

    Both times are of the processor, for that one model with its choice of penalties.
    """
    counts = [counted(scenario, seed) for seed in range(surveys)]
    start = time.process_time()
    profiles = [fitted(each, "smooth") for each in counts]
    whole_time, own_time = time.process_time() - start, 0.0
    grouping = Grouping("EDU", 4, {level: level for level in EDUCATION})
    for each in counts:
        by_level = model_rows(each, Options(maxage=45), [grouping])
        dispersion = raw_rates(by_level, AGES, len(EDUCATION)).dispersion
        start = time.process_time()
        fit_smooth(by_level, [grouping], dispersion)
        own_time += time.process_time() - start
    rows = pd.concat(each.matrix.assign(survey=number) for number, each in enumerate(counts))
    rows = rows.query("15 <= age <= 45 and exposure > 0")
    with tempfile.TemporaryDirectory() as folder:
        rows.assign(level=rows["EDU"].map(list(EDUCATION).index)).to_csv(Path(folder) / "counts.csv")
        printed = run_r("mgcv", _MGCV, Path(folder))
    if printed is None:
        print("R's mgcv is not installed: skipped.")
        return
    their_time, *logs = map(float, printed.split())
    truth = np.log(true_rates(scenario))
    theirs = np.sqrt(np.mean((np.reshape(logs, (surveys, *truth.shape)) - truth) ** 2))
    ours = np.sqrt(np.mean([(np.log(by_education(each, "rate")) - truth) ** 2 for each in profiles]))
    print(f"\n{scenario}, {surveys} surveys: mgcv's error {theirs:.3f} in {their_time:.1f} s")
    target("error ÷ that of mgcv", ours / theirs, high=1.05)
    target("time ÷ that of mgcv", own_time / their_time, high=1 / 3)
    print(f"With baseline, bands, tests and tables: {whole_time / their_time:.2f}")


MARRIED_RATE, UNMARRIED_RATE = 0.3, 0.004
"""Of a first birth, at every age."""


def simulate_marriages(women: int, seed: int) -> pd.DataFrame:
    """A strong covariate whose mix changes fast with age. Times are in months since birth."""
    rng = np.random.default_rng(seed)
    marriage = np.maximum(150 + rng.gamma(4, 25, women), 168)
    if_unmarried = 180 + rng.exponential(12 / UNMARRIED_RATE, women)
    if_married = marriage + rng.exponential(12 / MARRIED_RATE, women)
    birth = np.where(if_unmarried < marriage, if_unmarried, if_married)
    born = rng.integers(1965, 1992, women)
    columns = {"id": np.arange(women), "sex": 2, "ybirth": born, "mbirth": 1, "yint": 2005, "mint": 12}
    for name, months in {"marr": marriage, "ch1": birth}.items():
        month = np.floor(np.where(12 * born + months < 12 * 2006, 12 * born + months, np.nan))
        columns |= {f"y{name}": month // 12, f"m{name}": month % 12 + 1}
    return pd.DataFrame(columns)


def married_rates(seed: int, women: int = 10_000) -> pd.DataFrame:
    """The rows of the married at ages 15–32."""
    transition = BUILT_IN.transition("TR11", ["MAR"])
    counts = split(read_survey(simulate_marriages(women, seed)), transition, "women", WINDOW, cpa=True)
    return fitted(counts, "smooth").table.query("level == 'ever_married' and age <= 32")


def with_a_strong_covariate(surveys: int) -> None:
    rows = pd.concat(on_all_cores(married_rates, range(surveys)))
    print(f"\nFirst births of the married, at 75 times the rate of the rest, {surveys} surveys")
    covered = (rows["lower"] <= MARRIED_RATE) & (rows["upper"] >= MARRIED_RATE)
    target("the bands cover", covered.mean(), 0.93, 0.97)


def events_given_back(counts: Counts, profile: Profile) -> pd.DataFrame:
    """By level and age interval: the events, and those that the combinations' rates imply."""
    kept = {name: about["groups"] for name, about in profile.fit["covariates"].items() if about["levels"]}
    cells = counts.matrix.assign(**{name: counts.matrix[name].map(groups) for name, groups in kept.items()})
    cells = cells.merge(profile.combinations, on=["age", *kept])
    first, second = profile.fit["knots"]
    cells["interval"] = 1 + (cells["age"] >= first) + (cells["age"] > second)
    cells["implied"] = cells["rate"] * cells["exposure"]
    return pd.concat(cells.groupby([name, "interval"])[["events", "implied"]].sum() for name in kept)


def on_the_nsfg(path: Path) -> None:
    survey = read_survey(path, unknown=[9999])
    counts = [split(survey, name, "women", WINDOW, cpa=True) for name in DEFAULT_TRANSITIONS]
    print("\nThe NSFG's events by level and interval, where there are 100, from combinations × exposure")
    for model in ("separate", "joint", "smooth"):
        options = Options(wl=WINDOW, model=model)
        profiles = [(each, fit_counts([each], options)) for each in counts]
        sums = pd.concat(events_given_back(*pair) for pair in profiles if len(pair[1].effects))
        sums = sums[sums["events"] >= 100]
        worst = (sums["implied"] / sums["events"] - 1).abs().max()
        print(f"{model}: largest error {worst:.3f} among {len(sums)}")
    target("largest error of smooth", worst, high=0.1)


if __name__ == "__main__":
    surveys = int(sys.argv[1]) if sys.argv[1:] else 150
    for each in starmap(Scenario, product(HAZARDS, (5000, 20_000), (False, True))):
        study(each, 3 * surveys if each.truth == "no effect" else surveys)
        if each.truth != "no effect":
            noisiest = each.women == 5000 and each.clustered
            against_mgcv(each, surveys if noisiest else surveys // 5)
    with_a_strong_covariate(surveys)
    if path := nsfg_path():
        on_the_nsfg(path)
    finish()
