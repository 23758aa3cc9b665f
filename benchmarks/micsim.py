"""The exported model of French women in MicSim and in our own engine: their shares at 35, and their speed."""

import subprocess
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.measure import finish, run_r, seconds, target
from maples import read_survey, synthetic_survey
from maples.analyses.life_tables.build import build_life_tables
from maples.analyses.life_tables.stretches import CountedProfile
from maples.analyses.official.result import estimated_baselines
from maples.analyses.profiles.fit import fit_counts
from maples.analyses.projection.micsim import FILES, write_export
from maples.analyses.projection.models import multistate_models
from maples.analyses.projection.rates import projection_rates
from maples.episodes.definitions import BUILT_IN
from maples.episodes.split import split
from maples.multistate.states import LATER_BIRTHS, LIFE_TRANSITIONS
from maples.options import Options
from tests.analyses.life_tables.known_cohort import with_further
from tests.analyses.projection.lives import simulate_shares

LIVES, AGE, EDUCATION = 2000, 35, "tertiary"


def main() -> None:
    survey, options, counted = read_survey(synthetic_survey("france", 10069)), Options(wl=10, nmin=10), []
    for name in (name for name in LIFE_TRANSITIONS if name != LATER_BIRTHS):
        counts = split(survey, BUILT_IN.transition(name), "women", options.wl, options.cpa)
        counted.append(CountedProfile(fit_counts([counts], options), counts))
    profiles, tables = (
        [each.profile for each in counted],
        build_life_tables(survey, with_further(survey, counted)),
    )
    rates = projection_rates(profiles, estimated_baselines(profiles, tables), tables)
    (model,) = [each for each in multistate_models(rates) if each.education == EDUCATION]

    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        if run_r("MicSim", "", folder) is None:
            print("skip: this needs R and its package MicSim")
            return
        write_export(rates, True, {key: folder / file for key, file in FILES.items()})
        command = ["Rscript", "example.R", "women", EDUCATION, str(LIVES), "shares.csv", str(AGE)]
        in_micsim = seconds(lambda: subprocess.run(command, cwd=folder, check=True, capture_output=True))
        theirs = pd.read_csv(folder / "shares.csv", index_col="age").loc[AGE]

    in_engine = seconds(lambda: simulate_shares(model, LIVES, AGE), repeats=5)
    print(f"{len(model.states)} states, {LIVES} lives: MicSim {in_micsim:.1f} s, ours {in_engine:.4f} s")
    target("times as fast as MicSim", in_micsim / in_engine, low=1000)
    ours = simulate_shares(model, 200_000, AGE).loc[AGE]
    errors = abs(theirs - ours) / np.sqrt(ours * (1 - ours) / LIVES)
    target("largest distance from our engine, in standard errors", errors.max(), high=3)
    life_table = tables.rows_of("women", EDUCATION).loc[AGE, theirs.index]
    target("largest distance from the life table, in points", 100 * abs(theirs - life_table).max(), high=8)


if __name__ == "__main__":
    main()
    finish()
