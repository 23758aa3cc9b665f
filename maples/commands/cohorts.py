"""`maples cohorts`: the cohort tables of one survey."""

from collections.abc import Sequence
from pathlib import Path

from maples.analyses.cohorts.library import cohort_tables
from maples.analyses.cohorts.names import CROSSED
from maples.analyses.cohorts.result import Cohorts
from maples.commands.choice import SurveyChoice
from maples.commands.plot_file import check_plot_file, write_plot
from maples.errors import MaplesError


def cohorts_command(choice: SurveyChoice, by: Sequence[str] | None, plot: Path | None) -> Cohorts:
    """With a country, its config gives the settings that no flag does."""
    check_plot_file(plot)
    country = choice.one_country()
    keywords = choice.reading(country)
    if country:
        from maples.analyses.cohorts.declaration import ANALYSIS

        settings = country.settings_of(ANALYSIS)
        keywords |= {"define": country.definitions, **settings.written, "groups": settings.groups}
    if by:
        keywords["by"] = [item.split(CROSSED) for flag in by for item in flag.split(",") if item.strip()]

    cohorts = cohort_tables(choice.source(country), **keywords)
    if cohorts.status != "ok":
        raise MaplesError(
            f"{choice.survey or choice.country} gives no cohort tables. {' '.join(cohorts.notes)}"
        )
    if plot:
        write_plot(choice, lambda: cohorts.plot(country.label if country else None), plot)
    return cohorts
