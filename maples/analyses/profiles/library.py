"""From a survey to one profile in a single call, for notebooks and `maples fit`."""

from collections.abc import Mapping, Sequence
from typing import Any

from maples.analyses.profiles.asked import checked_call
from maples.analyses.profiles.fit import fit_counts
from maples.analyses.profiles.options import OPTION_NAMES
from maples.analyses.profiles.result import Profile
from maples.episodes.definitions import Definitions
from maples.episodes.split import split_draws
from maples.survey.read import SurveySource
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
    """The profile of a transition, by age or by duration, for `men` or `women`.

    `survey` comes from `read_survey`, or is a path or DataFrame, in which case the keywords of `read_survey`
    may be given too. `covariates`, `define`, `clock` and the options (`wl`, …) are as in config.yaml.
    """
    asked = checked_call(transition, sex, covariates, define, options, OPTION_NAMES, "a profile")
    chosen = asked.options
    counts = split_draws(
        asked.read(survey),
        asked.transition,
        asked.sex,
        chosen.wl,
        chosen.cpa,
        chosen.imputations,
        chosen.until,
        chosen.groups,
    )
    return fit_counts(counts, chosen)
