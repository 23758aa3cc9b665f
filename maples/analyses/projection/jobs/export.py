from maples.analyses.life_tables.store import load_life_tables
from maples.analyses.official.result import estimated_baselines
from maples.analyses.official.store import load_baselines
from maples.analyses.profiles.store import load_profile
from maples.analyses.projection.micsim import write_export
from maples.analyses.projection.rates import projection_rates
from maples.analyses.projection.table import projection_table
from maples.job import Job
from maples.output import write_csv


def run(job: Job) -> None:
    profiles = [load_profile(fit.parent) for fit in job.input.get("fits", [])]
    tables = load_life_tables(job.input["life_tables"][0].parent)
    calibrated = job.input.get("calibrated")
    baselines = load_baselines(calibrated) if calibrated else estimated_baselines(profiles, tables)
    rates = projection_rates(profiles, baselines, tables)
    write_csv(projection_table(rates, tables.synthetic), job.output["table"])
    write_export(rates, tables.synthetic, job.output)
