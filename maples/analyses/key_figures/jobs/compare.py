from pathlib import Path

import pandas as pd

from maples.analyses.key_figures.plots import plot_by_country, plot_by_education
from maples.analyses.key_figures.section import page_section
from maples.job import Job
from maples.options import SEXES
from maples.output import read_csv, write_csv
from maples.report.labels import printable
from maples.report.section import save_section
from maples.report.sheet.files import save_sheet


def run(job: Job) -> None:
    labels = dict(job.params["labels"])
    figures = pd.concat(map(read_csv, job.input["tables"]), ignore_index=True)
    write_csv(figures, job.output["table"])

    in_plots = {key: printable(label, key) for key, label in labels.items()}
    for sex in SEXES:
        own = figures[figures["sex"] == sex]
        if len(labels) > 1:
            dots = plot_by_country(own, f"Key figures: {sex}", in_plots)
        else:
            dots = plot_by_education(own, f"{next(iter(in_plots.values()))}: {sex}")
        save_sheet(dots, job.output[f"key_figures_{sex}_png"], job.output[f"key_figures_{sex}_pdf"])
    pictures = {sex: Path(f"key_figures_{sex}.png") for sex in SEXES}
    save_section(page_section(figures, labels, pictures), job.output["section"])
