from maples.analyses.family.bands import share_errors
from maples.analyses.family.rates import FamilyRates
from maples.analyses.family.shares import simulated_shares
from maples.job import Job, report_progress
from maples.output import write_csv


def run(job: Job) -> None:
    def report(done: int, total: int) -> None:
        report_progress(
            f"{job.wildcards['country']}, {job.wildcards['scenario']}: {done:,} of {total:,} lives"
        )

    rates, simulation = FamilyRates.load(job.input["rates"]), job.params["simulation"]
    share_errors(rates, **simulation, draws=job.params["draws"]).save(job.output["errors"])
    shares = simulated_shares(rates, **simulation, progress=report)
    for name, table in shares._asdict().items():
        write_csv(table, job.output[name])
