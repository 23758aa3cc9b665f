"""Which surveys join the fit: those of the country itself, and those of the countries under `pool_with`."""

from collections.abc import Mapping
from dataclasses import replace

from maples.analyses.family.support import SupportedDates
from maples.analyses.family.women import SurveyWomen, read_women
from maples.notes.note import Note
from maples.survey.pooled import each_survey, those_able
from maples.survey.population import births_obstacle, calendar_obstacle, selection_obstacle
from maples.survey.survey import Survey


def own_surveys(survey: Survey) -> tuple[Survey, list[Note]]:
    """Of a country's surveys, those that one model can follow through the same states.

    A survey with few dates would cost all others their hazards, and one date more in a single survey must not
    cost all the other surveys. So the model takes the set of dates that keeps the most dates × women.
    """
    surveys = list(each_survey(survey, "women").values())
    if len(surveys) < 2:
        return those_able(survey, lambda one: "", "women")
    own = [SupportedDates.of_survey(one) for one in surveys]
    shared = [replace(one, dates=one.dates & other.dates) for one in own for other in own]

    def kept(support: SupportedDates) -> tuple[bool, int]:
        women = sum(one.about["respondents"]["women"] for one in surveys if not _obstacle(one, support))
        # Only a sample of all women gives whole lives.
        return bool(support.dates) and not support.selected_by, len(support.dates) * women

    best = max(dict.fromkeys(shared), key=kept)
    return those_able(survey, lambda one: _obstacle(one, best), "women")


def _obstacle(survey: Survey, support: SupportedDates) -> str:
    """Why a single survey cannot join a model with this support."""
    if "ch1" in support.dates and (incomplete := births_obstacle(survey, "women")):
        return incomplete
    if lacking := sorted(support.dates - survey.collected["women"]):
        return Note("family.lacks_dates", dates=lacking)
    if SupportedDates.of_survey(survey).selected_by != support.selected_by:
        return selection_obstacle(survey, "women") or Note("family.selected_otherwise")
    return ""


def other_countries(
    countries: Mapping[str, Survey], support: SupportedDates
) -> tuple[dict[str, SurveyWomen], list[str]]:
    """The women of the other countries that can join the fit, and notes on those that cannot."""
    # Pooling must not cost a country any of its own hazards.
    of_all_women = replace(support, selected_by=())

    def obstacle(survey: Survey) -> str:
        return _obstacle(survey, of_all_women) or calendar_obstacle(survey)

    pooled = {}
    notes: list[str] = []
    for name, surveys in countries.items():
        able, left_out = those_able(surveys, obstacle, "women")
        notes += [Note("family.in_country", country=name, note=note) for note in left_out]
        if lacking := sorted(support.dates - able.collected["women"]):
            notes.append(Note("family.not_pooled_dates", country=name, dates=lacking))
        elif reason := obstacle(able):
            notes.append(Note("family.not_pooled", country=name, reason=reason))
        elif (women := read_women(able, of_all_women)).respondents:
            pooled[name] = women
    return pooled, notes
