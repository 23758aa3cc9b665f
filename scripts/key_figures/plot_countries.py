from maples.analyses.key_figures.plots import plot_by_country, plot_by_education
from maples.job import Job
from maples.notes.labels import using_labels
from maples.output import read_csv
from maples.report.fonts import printable
from maples.report.saving import save_plot


def run(job: Job) -> None:
    labels = {key: printable(label, key) for key, label in job.params["labels"]}
    figures = read_csv(job.input["table"])
    for sex in job.params["sexes"]:
        name, own = f"key_figures_{sex}", figures[figures["sex"] == sex]
        if len(labels) > 1:
            save_plot(job, name, plot_by_country, own, f"Key figures: {sex}", labels)
        else:
            with using_labels(job.params["chosen_labels"][0]):
                save_plot(job, name, plot_by_education, own, f"{next(iter(labels.values()))}: {sex}")
