"""From a survey to one profile in a single call, for notebooks and `maples fit`."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from maples.analyses.profiles.fit import fit_counts
from maples.analyses.profiles.options import OPTION_NAMES, combine, tidy_options
from maples.analyses.profiles.result import Profile
from maples.episodes.define import extend
from maples.episodes.definitions import Definitions
from maples.episodes.extras import Extras
from maples.episodes.split import split_draws
from maples.errors import MaplesError, suggest
from maples.options import SEXES
from maples.schema import validate
from maples.survey.layout import SEX_WORDS
from maples.survey.read import READING_KEYWORDS, SurveySource, survey_with
from maples.survey.survey import Survey


def fit_profile(
    survey: Survey | SurveySource,
    transition: str,
    sex: str,
    *,
    covariates: Sequence[str] | None = None,
    define: Mapping[str, Any] | Definitions | None = None,
    **options: Any,
) -> Profile:
    """The age profile of a transition for `men` or `women`.

    `survey` comes from `read_survey`, or is a path or DataFrame, in which case the keywords of `read_survey`
    may be given too. `covariates`, `define` and the options (`wl`, `nmin`, …) are as in config.yaml.
    """
    reading = {name: options.pop(name) for name in READING_KEYWORDS if name in options}
    for name in options.keys() - set(OPTION_NAMES):
        raise MaplesError(f"There is no option '{name}'. {suggest(name, [*OPTION_NAMES, *READING_KEYWORDS])}")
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

    definitions = define if isinstance(define, Definitions) else extend(define)
    definition = definitions.transition(transition, covariates)
    survey = survey_with(survey, reading, **Extras.of([definition]).keywords)
    counts = split_draws(
        survey, definition, sexes[0], chosen.wl, chosen.cpa, chosen.imputations, chosen.until, chosen.groups
    )
    return fit_counts(counts, chosen)
