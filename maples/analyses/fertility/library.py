"""From a survey to its fertility rates in a single call, for notebooks and `maples fertility`."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from maples.analyses.fertility.fit import fit_fertility
from maples.analyses.fertility.result import Fertility, FertilityTrend
from maples.analyses.fertility.settings import read_settings
from maples.episodes.define import extend
from maples.episodes.definitions import Definitions
from maples.episodes.extras import Extras
from maples.errors import MaplesError, suggest
from maples.survey.read import READING_KEYWORDS, SurveySource, survey_with
from maples.survey.survey import Survey


def fertility_rates(
    survey: Survey | SurveySource,
    *,
    months: int | Sequence[int | Sequence[int]] | None = None,
    years: Sequence[Sequence[int]] | None = None,
    by: str | Sequence[str] | None = None,
    define: Mapping[str, Any] | Definitions | None = None,
    **reading: Any,
) -> Fertility:
    """Age-specific, total and general fertility rates, in the `months` (36) before the interview and `years`.

    `survey` comes from `read_survey`, or is a path or DataFrame, in which case the keywords of `read_survey`
    may be given too. `months`, `years`, `by` and `define` are as in config.yaml.
    """
    _check_keywords(reading, ["months", "years", "by", "define"])
    given = {"months": months, "years": years, "by": by}
    definitions = define if isinstance(define, Definitions) else extend(define)
    settings = read_settings({key: _plain(v) for key, v in given.items() if v is not None}, "", definitions)
    return fit_fertility(survey_with(survey, reading, **Extras.of_covariates(settings.by).keywords), settings)


def fertility_trend(survey: Survey | SurveySource, *, name: str = "survey", **reading: Any) -> FertilityTrend:
    """The total fertility rate of each calendar year: each survey's own, and one curve through all.

    `survey` is as for `fertility_rates`, or a mapping of names to surveys. `name` is that of a lone survey.
    """
    # Its model needs parts of SciPy that the rates can do without.
    from maples.analyses.fertility.trend.fit import fit_trend

    _check_keywords(reading, ["name"])
    return fit_trend(survey_with(survey, reading), name)


def _check_keywords(reading: Mapping[str, Any], own: Sequence[str]) -> None:
    for name in reading.keys() - set(READING_KEYWORDS):
        raise MaplesError(f"There is no option '{name}'. {suggest(name, [*own, *READING_KEYWORDS])}")


def _plain(value: Any) -> Any:
    """Tuples and NumPy's values as the lists and numbers that a config has."""
    if isinstance(value, list | tuple | np.ndarray):
        return [_plain(item) for item in value]
    return value.item() if isinstance(value, np.generic) else value
