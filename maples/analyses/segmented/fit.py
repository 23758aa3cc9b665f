"""The birth-interval model, for users of the library."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from maples.analyses.segmented.result import BirthIntervals
from maples.analyses.segmented.settings import read_settings
from maples.analyses.segmented.steps import fit_intervals
from maples.episodes.define import extend
from maples.episodes.definitions import extra_columns
from maples.survey.read import READING_KEYWORDS, SurveySource, survey_with
from maples.survey.survey import Survey


def fit_birth_intervals(
    source: Survey | SurveySource, *, define: Mapping[str, Any] | None = None, **settings: Any
) -> BirthIntervals:
    """Fit the hazards of first and second births as broken lines, with estimated joinpoints.

    `source` is a Survey, or a DataFrame or file in the standard layout. `settings` are the keys under
    `segmented` in config.yaml: `cohorts`, `joinpoints`, `terms`, `link` and `weighted`; with a DataFrame or
    file, also the keywords of `read_survey`.
    """
    reading = {name: settings.pop(name) for name in READING_KEYWORDS if name in settings}
    given = read_settings(_as_in_yaml(settings), definitions=extend(define))
    survey = survey_with(source, reading, extra_columns=extra_columns(given.covariates.values()))
    # The matrices are small, and one thread gives the same sums on any number of cores.
    with threadpool_limits(1):
        return BirthIntervals(**vars(fit_intervals(survey, given)))


def _as_in_yaml(value: Any) -> Any:
    """Tuples, ranges and NumPy's values are as good as lists and numbers."""
    if isinstance(value, dict):
        return {key: _as_in_yaml(item) for key, item in value.items()}
    if isinstance(value, list | tuple | range | np.ndarray):
        return [_as_in_yaml(item) for item in value]
    return value.item() if isinstance(value, np.generic) else value
