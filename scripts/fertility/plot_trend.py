from maples.analyses.fertility.store import load_trend
from maples.analyses.fertility.trend_plots import plot_trend
from maples.analyses.official.store import load_yearly_totals
from maples.job import Job
from maples.report.fonts import printable
from maples.report.saving import save_plot


def run(job: Job) -> None:
    trend = load_trend(job.input["trend"].parent)
    official = load_yearly_totals(job.input["official"][0]) if job.input.get("official") else None
    label = printable(job.params["label"], job.wildcards["country"])
    save_plot(job, "trend", plot_trend, trend.table, label, trend.synthetic, official)
