from maples.analyses.family.plots import plot_indicators, plot_scenarios, plot_states
from maples.job import Job
from maples.output import read_csv, read_json
from maples.report.fonts import printable
from maples.report.saving import save_plot


def run(job: Job) -> None:
    indicators, states = read_csv(job.input["indicators"], text=["scenario"]), read_csv(job.input["states"])
    label = printable(job.params["label"], job.wildcards["country"])
    synthetic = read_json(job.input["fit"])["synthetic"]
    save_plot(job, "indicators", plot_indicators, indicators, label, synthetic)
    save_plot(job, "scenarios", plot_scenarios, indicators, label, synthetic)
    save_plot(job, "states", plot_states, states, label, synthetic)
