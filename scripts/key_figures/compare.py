from pathlib import Path

import pandas as pd

from maples.analyses.key_figures.first_screen import page_section
from maples.analyses.key_figures.store import load_key_figures
from maples.analyses.key_figures.table import COLUMNS
from maples.job import Job
from maples.options import SEXES
from maples.output import write_csv
from maples.report.section import save_section


def run(job: Job) -> None:
    labels = dict(job.params["labels"])
    figures = pd.concat(map(load_key_figures, job.input["tables"], job.input["notes"]), ignore_index=True)
    write_csv(figures[COLUMNS], job.output["table"])
    pictures = {sex: Path(f"key_figures_{sex}.png") for sex in SEXES}
    save_section(page_section(figures, labels, pictures), job.output["section"])
