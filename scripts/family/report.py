from pathlib import Path

from maples.analyses.family.bands import ShareErrors
from maples.analyses.family.lives import remove_stale_lives
from maples.analyses.family.section import life_courses_section
from maples.analyses.family.shares import FamilyShares
from maples.analyses.family.specification import BASELINE
from maples.analyses.family.statistics import OfficialShare
from maples.analyses.family.tables import SimulatedScenario, indicator_table, state_table
from maples.job import Job
from maples.output import read_csv, read_json, write_csv
from maples.report.section import save_section


def _shares(indicators: Path) -> FamilyShares:
    return FamilyShares(read_csv(indicators), read_csv(indicators.with_name("states.csv")))


def run(job: Job) -> None:
    fit, observed = read_json(job.input["fit"]), _shares(job.input["observed"][0])
    scenarios = {
        path.parent.name: SimulatedScenario(_shares(path.with_name("indicators.csv")), ShareErrors.load(path))
        for path in job.input["simulated"]
        if path.stem == "errors"
    }
    official = [OfficialShare(*row) for row in job.params["official"]]
    indicators = indicator_table(scenarios, observed, fit["synthetic"], official)
    states = state_table(scenarios[BASELINE].shares, observed)
    write_csv(indicators, job.output["indicators"])
    write_csv(states.assign(synthetic=fit["synthetic"]), job.output["states"])

    unmatched = len(official) - indicators["official"].notna().sum() // len(scenarios)
    notes = [f"Official figures not drawn, as their cohort or indicator is not simulated: {unmatched}."]
    save_section(life_courses_section(fit, indicators, notes if unmatched else []), job.output["section"])

    folder, steps = job.output["section"].parent, job.input["observed"][0].parent
    remove_stale_lives(folder / "lives", steps, current=job.params["lives"])
