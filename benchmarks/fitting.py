"""Our penalty search and final fit, beside a search inside pyGAM and R's mgcv, on the same counts."""

import tempfile
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
from pygam import PoissonGAM

from benchmarks.measure import finish, run_r, seconds, target
from maples.analyses.profiles.ages import Ages
from maples.analyses.profiles.declaration import ANALYSIS
from maples.analyses.profiles.published_model import regression_of
from maples.config.load import load_config
from maples.episodes.split import split
from maples.estimation.penalty import choose_penalty
from maples.estimation.pygam_fit import BasisTerm, fit_by_pygam
from maples.estimation.rows import Rows, model_rows
from maples.options import SEXES
from maples.resources import ROOT
from maples.simulation.synthetic import synthetic_survey
from maples.survey.read import read_survey

_MGCV = """
parts <- split(counts <- read.csv('counts.csv'), counts$profile)
fit <- function(d) gam(events ~ s(age, k = min(10, nrow(d))) + offset(log(exposure)), poisson, d)
cat(system.time(suppressWarnings(lapply(parts, fit)))[['elapsed']])
"""


def shipped_baselines() -> list[Rows]:
    found = []
    for country in load_config(ROOT / "config.yaml").countries.values():
        if not country.synthetic:
            continue
        survey, settings = read_survey(synthetic_survey(**country.synthetic)), country.settings_of(ANALYSIS)
        for name in settings.selected:
            options = settings.requests[name].windows[0]
            counted = (
                model_rows(split(survey, name, sex, options.wl, options.cpa), options) for sex in SEXES
            )
            found += [rows for rows in counted if rows.events.sum() >= options.nmin]
    return found


def ours(rows: Rows) -> None:
    regression = regression_of(rows, [], Ages.of(rows.age, rows.events))
    fit_by_pygam(choose_penalty(regression, "ubre"))


def inside_pygam(rows: Rows) -> None:
    """The same basis on a grid of 25 penalties, each fit starting from the last, as pyGAM's own search does.

    Its `gridsearch` cannot be used, as it mishandles exposure.
    """
    regression, start = regression_of(rows, [], Ages.of(rows.age, rows.events)), None
    for penalty in rows.events.sum() * np.exp(np.arange(6, -19, -1.0)):
        gam = PoissonGAM(BasisTerm(regression.penalised, penalty), fit_intercept=False)
        if start is not None:
            gam.coef_ = start
        start = gam.fit(regression.columns, rows.events, exposure=rows.exposure).coef_


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    baselines = shipped_baselines()
    own = seconds(lambda: list(map(ours, baselines)), repeats=3)
    theirs = seconds(lambda: list(map(inside_pygam, baselines)), repeats=2)
    print(f"{len(baselines)} baselines: {own:.2f} s; inside pyGAM {theirs:.1f} s")
    target("search inside pyGAM ÷ ours", theirs / own, low=10)
    with tempfile.TemporaryDirectory() as folder:
        tables = [
            pd.DataFrame(
                {"profile": number, "age": rows.age, "events": rows.events, "exposure": rows.exposure}
            )
            for number, rows in enumerate(baselines)
        ]
        pd.concat(tables).to_csv(Path(folder) / "counts.csv", index=False)
        printed = run_r("mgcv", _MGCV, Path(folder))
    print(f"mgcv ÷ ours: {float(printed) / own:.1f}" if printed else "R's mgcv is not installed: skipped.")
    finish()
