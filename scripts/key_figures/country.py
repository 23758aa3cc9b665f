from pathlib import Path

from maples.analyses.cohorts.store import load_lived
from maples.analyses.fertility.store import load_fertility
from maples.analyses.key_figures.first_screen import country_section
from maples.analyses.key_figures.section import full_section
from maples.analyses.key_figures.store import save_key_figures
from maples.analyses.key_figures.table import figures_with_notes
from maples.analyses.life_tables.store import load_life_tables
from maples.job import Job
from maples.report.section import save_section


def run(job: Job) -> None:
    country = job.wildcards["country"]
    life_tables = load_life_tables(job.input["life_tables"][0].parent)
    fertility = load_fertility(job.input["fertility"][0].parent)
    figures = figures_with_notes(country, life_tables, fertility, load_lived(job.input["lived"]))
    figures = figures[figures["sex"].isin(job.params["sexes"])].reset_index(drop=True)
    save_key_figures(figures, job.output["table"], job.output["notes"])
    save_section(country_section(figures, Path("dots.png")), job.output["section"])
    save_section(full_section(figures), job.output["full_section"])
