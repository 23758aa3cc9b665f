"""What a call of `fit_profile` or `episode_table` asks for, checked before the survey is read."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from maples.analyses.profiles.options import combine, tidy_options
from maples.episodes.define import extend
from maples.episodes.definitions import Definitions, Transition
from maples.episodes.extras import Extras
from maples.errors import MaplesError, suggest
from maples.options import SEXES, Options
from maples.schema import validate
from maples.survey.layout import SEX_WORDS
from maples.survey.read import READING_KEYWORDS, SurveySource, survey_with
from maples.survey.survey import Survey


class Asked(NamedTuple):
    transition: Transition
    sex: str
    options: Options
    reading: Mapping[str, Any]
    """The keywords of `read_survey` that were given."""

    def read(self, survey: Survey | SurveySource) -> Survey:
        """With the dates and columns that the transition needs."""
        return survey_with(survey, self.reading, **Extras.of([self.transition]).keywords)


def checked_call(
    transition: str,
    sex: str,
    covariates: Sequence[str] | None,
    define: Mapping[str, Any] | Definitions | None,
    keywords: Mapping[str, Any],
    allowed: Collection[str],
    result: str,
) -> Asked:
    """`keywords` may hold `clock`, the `allowed` options and those of reading. Messages name the `result`."""
    valid = [*allowed, "clock", *READING_KEYWORDS]
    for name in keywords.keys() - set(valid):
        raise MaplesError(f"There is no option '{name}' for {result}. {suggest(name, valid)}")
    given = {name: value for name, value in keywords.items() if name in allowed}
    options = tidy_options({name: v.item() if isinstance(v, np.generic) else v for name, v in given.items()})
    validate(options, "options")

    definitions = define if isinstance(define, Definitions) else extend(define)
    definition = definitions.transition(transition, covariates, keywords.get("clock"))
    chosen, *further = combine({"": options}, clock=definition.clock)
    if further:
        raise MaplesError(f"wl: {result} has one window. Call this once for each.")
    sexes = [name for name, words in SEX_WORDS.items() if str(sex).lower() in words]
    if not sexes:
        raise MaplesError(f"There is no sex '{sex}'. {suggest(sex, SEXES)}")
    reading = {name: value for name, value in keywords.items() if name in READING_KEYWORDS}
    return Asked(definition, sexes[0], chosen, reading)
