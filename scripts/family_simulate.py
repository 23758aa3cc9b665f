from maples.output import write_csv
from maples.runner import progress
from maples.runner.job import Job
from maples.simulation.family.outputs import simulated_shares
from maples.simulation.family.rates import Rates


def run(job: Job) -> None:
    def report(done: int, total: int) -> None:
        progress.report(
            f"{job.wildcards['country']}, {job.wildcards['scenario']}: {done:,} of {total:,} lives"
        )

    shares = simulated_shares(Rates.load(job.input["rates"]), **job.params["simulation"], progress=report)
    for name, table in zip(("indicators", "states"), shares, strict=True):
        write_csv(table, job.output[name])
