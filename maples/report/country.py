"""All that the reports say of one country, gathered from the files that the analyses declare."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from maples.notes.labels import COVARIATES, DATES, ChosenLabel, ChosenLabels, using_labels
from maples.notes.note import Note
from maples.output import read_csv, read_json
from maples.report.findings import in_brief, notes_on_all, survey_section
from maples.report.once import without_survey_notes
from maples.report.section import Bullets, Section, load_sections

SURVEY = "survey"
"""The name of the section on the survey and its checks."""
_ABOUT_SYNTHETIC = (
    "This survey is synthetic: its respondents were simulated. Its results show what maples does, "
    "and are not estimates for this country."
)


@dataclass(frozen=True, eq=False)
class CountryReport:
    key: str
    label: str
    synthetic: bool
    sections: Mapping[str, Section]
    """By name, in reading order."""
    source: str = ""
    """The survey in a line or two, for the head of the PDF."""

    @property
    def alerts(self) -> list[str]:
        of_sections = [alert for section in self.sections.values() for alert in section.alerts]
        return [_ABOUT_SYNTHETIC, *of_sections] if self.synthetic else of_sections


def load_country(
    key: str,
    label: str,
    files: Sequence[Path],
    labels: ChosenLabels | None = None,
    covariates: Mapping[str, Sequence[str]] | None = None,
) -> CountryReport:
    """`files` are its survey.json and checks.csv, its sections in their order, and their pictures.

    `labels` and `covariates` are the config's `Country.labels` and `Country.own_covariates`.
    """
    survey_file, checks = (
        next(file for file in files if file.name == name) for name in ("survey.json", "checks.csv")
    )
    about = read_json(survey_file)
    with using_labels(labels_with_defaults(labels or {}, covariates or {}, about.get("labels", {}))):
        sections, notes = load_sections(files), notes_on_all(about)
        survey = survey_section(about, read_csv(checks, text=["date", "survey"]))
        # Some analyses store their notes as sentences, which have none of the config's labels.
        with using_labels({}):
            unlabelled = notes_on_all(about)
        pointers = {
            text: Note("report.see_survey", number=number, section=survey.title)
            for wordings in (notes, unlabelled)
            for number, note in enumerate(wordings, start=1)
            for text in (note, note.facts.get("note", note))
        }
        sections = {name: without_survey_notes(section, pointers) for name, section in sections.items()}
    source = [in_brief(about), *[Note("report.survey_notes", section=survey.title)] * bool(notes)]
    return CountryReport(key, label, bool(about["synthetic"]), _ordered(sections, survey), " ".join(source))


def labels_with_defaults(
    chosen: ChosenLabels, covariates: Mapping[str, Sequence[str]], of_columns: Mapping[str, str]
) -> ChosenLabels:
    """Where `labels` gives none, a covariate has the label under `define`, or else that of its column."""
    built_in = {name.lower() for name in (*COVARIATES, *DATES)}
    defaults = {name: label for name, label in of_columns.items() if name not in built_in}
    for name, (label, column) in covariates.items():
        defaults[name.lower()] = label or of_columns.get(column.lower(), "")
    labels = dict(chosen)
    for name, default in defaults.items():
        own = chosen.get(name) or ChosenLabel(label="", levels={})
        labels[name] = own | {"label": own["label"] or default}
    return labels


def _ordered(sections: Mapping[str, Section], survey: Section) -> dict[str, Section]:
    """The findings, then the survey and its quality, then the appendix. An empty section is one sentence."""
    empty = [section for section in sections.values() if section.empty]
    if lacking := [
        Note("report.no_results", section=each.title, why=each.parts) for each in empty if each.parts
    ]:
        survey = replace(survey, parts=(*survey.parts, Bullets("What this report lacks", lacking)))
    survey = replace(survey, alerts=[alert for section in empty for alert in section.alerts])
    shown = {name: section for name, section in sections.items() if not section.empty} | {SURVEY: survey}

    def place(name: str) -> tuple[bool, ...]:
        return not shown[name].opening, shown[name].appendix, shown[name].closing, name == SURVEY

    return {name: shown[name] for name in sorted(shown, key=place)}
