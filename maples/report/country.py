"""All that the reports say of one country, gathered from its results."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from maples.output import read_csv, read_json
from maples.report import words
from maples.report.findings import findings, survey_facts
from maples.report.section import Section, load_section
from maples.report.view import View, load_view


@dataclass(frozen=True, eq=False)
class Country:
    key: str
    label: str
    about: Mapping[str, Any]
    checks: pd.DataFrame
    views: Sequence[View]
    sections: Sequence[Section]

    @property
    def synthetic(self) -> bool:
        return bool(self.about["synthetic"])

    def alerts(self) -> list[str]:
        unfitted = all(view["status"] != "ok" for view in self.views)
        return [words.ABOUT_SYNTHETIC] * self.synthetic + [words.NOTHING_FITTED] * unfitted

    def facts(self) -> list[list[str]]:
        return survey_facts(self.about)

    def findings(self) -> list[str]:
        return findings(self.checks, self.about)


def load_country(folder: Path, label: str, files: Sequence[Path]) -> Country:
    """The views and sections among `files` are taken in their order."""
    return Country(
        folder.name,
        label,
        read_json(folder / "survey.json"),
        read_csv(folder / "checks.csv", text=["date"]),
        [load_view(file) for file in files if file.name == "view.json"],
        [load_section(file) for file in files if file.name == "section.json"],
    )
