"""From a survey to one profile in a single call, for notebooks and `maples fit`."""

from collections.abc import Mapping, Sequence
from inspect import signature
from typing import Any

import numpy as np

from maples.config.config import Extras
from maples.config.options import OPTION_NAMES, combine, tidy_options
from maples.episodes.define import extend
from maples.episodes.split import split_draws
from maples.errors import MaplesError, suggest
from maples.options import SEXES
from maples.profiles.fit import fit_counts
from maples.profiles.result import Profile
from maples.schema import validate
from maples.survey.layout import SEX_WORDS
from maples.survey.read import SurveySource, read_survey
from maples.survey.survey import Survey

_READING = [name for name in signature(read_survey).parameters if not name.startswith(("source", "extra"))]


def fit_profile(
    survey: Survey | SurveySource,
    transition: str,
    sex: str,
    *,
    covariates: Sequence[str] | None = None,
    define: Mapping[str, Any] | None = None,
    **options: Any,
) -> Profile:
    """The age profile of a transition for `men` or `women`.

    `survey` comes from `read_survey`, or is a path or DataFrame, in which case the keywords of `read_survey`
    may be given too. `covariates`, `define` and the options (`wl`, `nmin`, …) are as in config.yaml.
    """
    reading = {name: options.pop(name) for name in _READING if name in options}
    for name in options.keys() - set(OPTION_NAMES):
        raise MaplesError(f"There is no option '{name}'. {suggest(name, [*OPTION_NAMES, *_READING])}")
    options = tidy_options(
        {name: v.item() if isinstance(v, np.generic) else v for name, v in options.items()}
    )
    validate(options, "options")
    chosen, *further = combine({"": options})
    if further:
        raise MaplesError("wl: a profile has one window. Call this once for each.")
    sexes = [name for name, words in SEX_WORDS.items() if str(sex).lower() in words]
    if not sexes:
        raise MaplesError(f"There is no sex '{sex}'. {suggest(sex, SEXES)}")

    definition = extend(define).transition(transition, covariates)
    survey = survey_with(survey, Extras.of([definition]), reading)
    return fit_counts(
        split_draws(survey, definition, sexes[0], chosen.wl, chosen.cpa, chosen.imputations), chosen
    )


def survey_with(survey: Survey | SurveySource, extras: Extras, reading: Mapping[str, Any]) -> Survey:
    """The survey, read (again) if it needs dates or columns outside the standard layout."""
    if not isinstance(survey, Survey):
        return read_survey(survey, **reading, **extras.keywords)
    if reading:
        raise MaplesError(f"This survey is read already. Give `{next(iter(reading))}` to read_survey.")
    return survey.reread(**extras.keywords) if survey.reread and extras != Extras() else survey
