"""A survey → the indicators of its quality, for each sex and each of a country's surveys."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd

from maples.analyses.quality.imputed import imputed_shares
from maples.analyses.quality.parity import parity_ratios
from maples.analyses.quality.result import COLUMNS, Quality
from maples.arrays import Flags, Ints
from maples.episodes.births import birth_records, sex_obstacle
from maples.errors import MaplesError, suggest
from maples.misreporting.displacement import birth_years
from maples.misreporting.heaping import age_heaping
from maples.misreporting.ratios import OneSex, Ratios
from maples.options import SEXES
from maples.survey.birth_history import birth_history
from maples.survey.pooled import each_survey
from maples.survey.population import all_women_factor, births_obstacle
from maples.survey.read import READING_KEYWORDS, SurveySource, survey_with
from maples.survey.survey import Survey

Row = tuple[str, str, float, float, float, bool]
"""`indicator, at, value, lower, upper, flagged`"""


def data_quality(survey: Survey | SurveySource, **reading: Any) -> Quality:
    """Heaping, birth and P/F ratios, imputed dates and effective size (docs/reference/data-quality.md).

    `survey` comes from `read_survey`, or is a path or DataFrame, in which case the keywords of `read_survey`
    may be given too.
    """
    for name in reading.keys() - set(READING_KEYWORDS):
        raise MaplesError(f"There is no option '{name}'. {suggest(name, READING_KEYWORDS)}")
    return assess_quality(survey_with(survey, reading))


def assess_quality(survey: Survey, unnamed: str = "") -> Quality:
    """`unnamed` stands in the column `survey` if there is only one."""
    rows = [
        (sex, name or unnamed, *row, single.synthetic)
        for name, single in each_survey(survey).items()
        for sex in SEXES
        if single.collected[sex]
        for row in _indicators(single, sex)
    ]
    return Quality(pd.DataFrame(rows, columns=list(COLUMNS)).astype(COLUMNS), survey.synthetic)


def _indicators(survey: Survey, sex: str) -> Iterator[Row]:
    respondents = OneSex.of(survey, sex)
    if heaping := age_heaping(survey, respondents):
        yield from _rows("whipple", [heaping.ages], heaping.index, np.array([heaping.flagged]))
    if "ch1" in survey.collected[sex]:
        yield from _of_births(survey, sex, respondents)
    for date, *share in imputed_shares(survey, sex, respondents):
        yield ("imputed", date, *share)  # type: ignore[misc]
    # Kish (1965), Survey Sampling, section 11.7.
    weight = respondents.weight
    yield "effective_size", "", weight.sum() ** 2 / (weight**2).sum(), np.nan, np.nan, False


def _of_births(survey: Survey, sex: str, respondents: OneSex) -> Iterator[Row]:
    people, history = respondents.people, birth_history(survey)
    records = birth_records(survey, history, people)
    children = np.bincount(records.parent, minlength=len(people)) + history.undated[people]
    del history
    incomplete = bool(births_obstacle(survey, sex))
    years = birth_years(respondents, records, records.interview, incomplete)
    yield from _rows("birth_ratio", years.at, years.ratios, years.flagged)

    if sex_obstacle(survey, sex):
        return
    factor = all_women_factor(survey)[people]
    if parity := parity_ratios(respondents, records, children.astype(float), factor, incomplete):
        yield from _rows("pf_ratio", parity.at, parity.ratios, parity.flagged)


def _rows(indicator: str, at: Sequence[str] | Ints, ratios: Ratios, flagged: Flags) -> Iterator[Row]:
    for place, value, lower, upper, flag in zip(at, ratios.value, *ratios.limits, flagged, strict=True):
        yield indicator, str(place), value, lower, upper, bool(flag)
