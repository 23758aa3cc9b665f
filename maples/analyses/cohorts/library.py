"""From a survey to its cohort tables in a single call, for notebooks and `maples cohorts`."""

from collections.abc import Mapping, Sequence
from typing import Any

from maples.analyses.cohorts.fit import fit_cohorts
from maples.analyses.cohorts.result import Cohorts
from maples.analyses.cohorts.settings import read_settings
from maples.episodes.define import extend
from maples.episodes.definitions import Definitions
from maples.errors import MaplesError, suggest
from maples.survey.pooled import PooledSurvey
from maples.survey.read import READING_KEYWORDS, SurveySource, survey_with
from maples.survey.survey import Survey


def cohort_tables(
    survey: Survey | SurveySource | Mapping[str, Any],
    *,
    by: str | Sequence[str | Sequence[str]] | None = None,
    groups: Mapping[str, Sequence[int]] | None = None,
    define: Mapping[str, Any] | Definitions | None = None,
    **reading: Any,
) -> Cohorts:
    """The shares who had each event by each age or duration, with medians and the state at the interview.

    `survey` comes from `read_survey`, or is a path or DataFrame, in which case the keywords of `read_survey`
    may be given too. `by`, `groups` and `define` are as in config.yaml.
    """
    for name in reading.keys() - set(READING_KEYWORDS):
        valid = ["by", "groups", "define", *READING_KEYWORDS]
        raise MaplesError(f"There is no option '{name}'. {suggest(name, valid)}")
    given: dict[str, Any] = {}
    if by is not None:
        given["by"] = (
            [list(each) if isinstance(each, tuple) else each for each in by]
            if isinstance(by, list | tuple)
            else by
        )
    if groups is not None:
        given["groups"] = {
            name: list(years) if isinstance(years, tuple | range) else years for name, years in groups.items()
        }
    definitions = define if isinstance(define, Definitions) else extend(define)
    settings = read_settings(given, "", definitions, isinstance(survey, Mapping | PooledSurvey))
    return fit_cohorts(survey_with(survey, reading, **settings.extras.keywords), settings)
