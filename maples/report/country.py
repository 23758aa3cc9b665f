"""All that the reports say of one country, gathered from the files that the analyses declare."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from maples.output import read_csv, read_json
from maples.report import words
from maples.report.findings import survey_section
from maples.report.section import Section, load_sections

SURVEY = "survey"
"""The name of the section on the survey and its checks."""


@dataclass(frozen=True, eq=False)
class CountryReport:
    key: str
    label: str
    synthetic: bool
    sections: Mapping[str, Section]
    """By name, in reading order."""

    @property
    def alerts(self) -> list[str]:
        of_sections = [alert for section in self.sections.values() for alert in section.alerts]
        return [words.ABOUT_SYNTHETIC, *of_sections] if self.synthetic else of_sections


def load_country(key: str, label: str, files: Sequence[Path]) -> CountryReport:
    """`files` are its survey.json and checks.csv, its sections in their order, and their pictures."""
    survey, checks = (
        next(file for file in files if file.name == name) for name in ("survey.json", "checks.csv")
    )
    about, sections = read_json(survey), load_sections(files)
    opening = {name: section for name, section in sections.items() if section.opening}
    ordered = opening | {SURVEY: survey_section(about, read_csv(checks, text=["date", "survey"]))} | sections
    return CountryReport(key, label, bool(about["synthetic"]), ordered)
