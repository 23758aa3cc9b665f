from pathlib import Path

from maples.analyses.fertility.store import load_fertility
from maples.analyses.key_figures.section import country_section, education_section, periods_in_words
from maples.analyses.key_figures.store import save_key_figures
from maples.analyses.key_figures.table import figures_with_notes
from maples.analyses.life_tables.store import load_life_tables
from maples.job import Job
from maples.report.section import save_section


def run(job: Job) -> None:
    country = job.wildcards["country"]
    life_tables = load_life_tables(job.input["life_tables"][0].parent)
    fertility = load_fertility(job.input["fertility"][0].parent)
    figures = figures_with_notes(country, life_tables, fertility)
    save_key_figures(figures, job.output["table"], job.output["notes"])
    periods = periods_in_words(life_tables, fertility)
    save_section(country_section(figures, Path("dots.png"), periods), job.output["section"])
    save_section(education_section(figures), job.output["education_section"])
