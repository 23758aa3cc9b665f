"""The family model, and the life courses simulated from it."""

from maples.analyses.family.settings import FamilySettings, read_settings
from maples.analysis import Analysis, pictures

_FOLDER = "{country}/life_courses"


def _results(settings: FamilySettings) -> list[str]:
    lives = [f"{_FOLDER}/lives/{scenario}.parquet" for scenario in settings.written_lives]
    plots = pictures(_FOLDER, "indicators", "states", "scenarios")
    return [f"{_FOLDER}/hazards.csv", f"{_FOLDER}/indicators.csv", *plots, *lives]


def _report_parts(settings: FamilySettings) -> list[str]:
    scenarios = ["scenarios"] if len(settings.scenarios) > 1 else []
    return [f"{_FOLDER}/section.json", *pictures(_FOLDER, "indicators", "states", *scenarios)]


ANALYSIS = Analysis(
    name="life_courses",
    keys=["life_courses"],
    on_request=True,
    read_settings=read_settings,
    results=_results,
    report_parts=_report_parts,
)
