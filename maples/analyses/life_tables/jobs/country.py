from pathlib import Path

from maples.analyses.life_tables.plots import plot_life_tables
from maples.analyses.life_tables.rates import rates_by_education
from maples.analyses.life_tables.section import life_tables_section
from maples.analyses.life_tables.shares import life_tables
from maples.analyses.profiles.store import load_profile
from maples.job import Job
from maples.output import read_json, write_csv
from maples.report.fonts import printable
from maples.report.section import save_section
from maples.report.style import save_figure


def run(job: Job) -> None:
    country, synthetic = job.wildcards["country"], read_json(job.input["survey"])["synthetic"]
    rates = rates_by_education(
        [load_profile(path.parent, combinations=False) for path in job.input.get("fits", [])]
    )

    tables = life_tables(rates)
    tables.insert(0, "country", country)
    write_csv(tables.assign(synthetic=synthetic), job.output["table"])
    figure = plot_life_tables(tables, printable(job.params["label"], country), synthetic)
    save_figure(figure, job.output["png"], job.output["pdf"])
    save_section(life_tables_section(tables, rates, Path("shares.png")), job.output["section"])
