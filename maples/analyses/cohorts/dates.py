"""The dates that processes need and no survey holds, worked out from those that it does."""

import numpy as np

from maples.arrays import Floats
from maples.survey.layout import DEATH_OF_END, NEVER, UNION_ENDS, UNION_STARTS, UNUSABLE
from maples.survey.pooled import each_survey
from maples.survey.survey import Survey


def derived_date(survey: Survey, name: str, sex: str) -> Floats:
    """One of `processes.DERIVED`. It holds for the persons of this sex.

    Each of several surveys is read by itself, since one may tell a death by its date and another by a code.
    """
    return np.concatenate([_pair_with(name, one, sex)[name] for one in each_survey(survey).values()])


def _pair_with(name: str, survey: Survey, sex: str) -> dict[str, Floats]:
    """Each derived date is one of two kinds of an event. This gives both."""
    if name in ("direct_marriage", "first_cohabitation"):
        union, wedding = survey.date("partn"), survey.date("marr")
        direct = np.where(np.isnan(wedding), UNUSABLE, wedding == union)
        return dict(zip(("direct_marriage", "first_cohabitation"), _two_kinds(union, direct), strict=True))
    of = name.partition("_")[0]
    if of == "marr":
        end, died = _end_of_marriage(survey, sex)
    else:
        end, died = survey.date(of), survey.numbers[DEATH_OF_END[of]]
        end = np.where((end == NEVER) & (died == 1), UNUSABLE, end)
        died = np.where(end == NEVER, 0, died)
    return dict(zip((f"{of}_death", f"{of}_separation"), _two_kinds(end, died), strict=True))


def _two_kinds(month: Floats, is_first_kind: Floats) -> list[Floats]:
    """The month where `is_first_kind` is 1, and the month where it is 0. NaN makes both unusable."""
    unusable = np.isnan(month) | np.isnan(is_first_kind)
    return [np.where(unusable, UNUSABLE, np.where(is_first_kind == kind, month, NEVER)) for kind in (1, 0)]


def _end_of_marriage(survey: Survey, sex: str) -> tuple[Floats, Floats]:
    """When the union ended in which the first wedding falls, and 1 where that was by the partner's death.

    A wedding may fall in none of the unions that the survey dates. The divorce or death then stands in.
    """
    collected = survey.collected[sex]
    wedding, divorce, widowed = (survey.date(name) for name in ("marr", "div", "ved"))
    end = np.minimum(divorce, widowed) if "div" in collected else np.full(len(wedding), UNUSABLE)
    died = (widowed < divorce).astype(float)
    # Where one union ends and the next begins in the month of the wedding, the later one is the marriage.
    for begins, ends in zip(UNION_STARTS, UNION_ENDS, strict=True):
        if not {begins, ends} <= collected:
            break
        own_end = survey.date(ends)
        inside = (survey.date(begins) <= wedding) & ~(own_end < wedding)
        by_death = ((widowed <= own_end) & (widowed < divorce)).astype(float)
        if DEATH_OF_END[ends] in collected:
            told = survey.numbers[DEATH_OF_END[ends]]
            by_death = np.where(np.isnan(told), by_death, told)
        end, died = np.where(inside, own_end, end), np.where(inside, by_death, died)
    return end, died
