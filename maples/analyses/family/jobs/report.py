from pathlib import Path

from maples.analyses.family.plots import plot_indicators, plot_states
from maples.analyses.family.section import life_courses_section
from maples.analyses.family.shares import FamilyShares
from maples.analyses.family.specification import BASELINE
from maples.analyses.family.statistics import OfficialShare
from maples.analyses.family.tables import indicator_table, state_table
from maples.job import Job
from maples.output import read_csv, read_json, write_csv
from maples.report.fonts import printable
from maples.report.section import save_section
from maples.report.style import save_figure


def _shares(indicators: Path) -> FamilyShares:
    return FamilyShares(read_csv(indicators), read_csv(indicators.with_name("states.csv")))


def run(job: Job) -> None:
    fit = read_json(job.input["fit"])
    simulated = {
        path.parent.name: _shares(path) for path in job.input["simulated"] if path.stem == "indicators"
    }
    official = [OfficialShare(*row) for row in job.params["official"]]
    observed = _shares(job.input["observed"][0])
    indicators = indicator_table(simulated, observed, official)
    states = state_table(simulated[BASELINE], observed)
    write_csv(indicators.assign(synthetic=fit["synthetic"]), job.output["indicators"])
    write_csv(states.assign(synthetic=fit["synthetic"]), job.output["states"])

    label = printable(job.params["label"], job.wildcards["country"])
    for name, plot, table in (("indicators", plot_indicators, indicators), ("states", plot_states, states)):
        save_figure(
            plot(table, label, fit["synthetic"]), job.output[f"{name}_png"], job.output[f"{name}_pdf"]
        )
    unmatched = len(official) - indicators["official"].notna().sum() // len(simulated)
    notes = [f"Official figures not drawn, as their cohort or indicator is not simulated: {unmatched}."]
    save_section(life_courses_section(fit, indicators, notes if unmatched else []), job.output["section"])
