from pathlib import Path

from maples.analyses.cohorts.plots import plots_of
from maples.analyses.cohorts.section import cohorts_section
from maples.analyses.cohorts.store import load_cohorts
from maples.job import Job, labelled
from maples.options import SEXES
from maples.report.section import save_section


@labelled
def run(job: Job) -> None:
    cohorts = load_cohorts(job.input["fit"].parent).relabelled()
    pictures = {sex: [Path(f"{name}.png") for name in plots_of(cohorts, sex)] for sex in SEXES}
    drawn = {sex: paths for sex, paths in pictures.items() if paths}
    save_section(cohorts_section(cohorts, drawn), job.output["section"])
