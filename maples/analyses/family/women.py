"""A survey's women as the family model reads them (docs/reference/family-model.md)."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from maples.analyses.family import states
from maples.analyses.family.history import FamilyHistory
from maples.analyses.family.specification import LAST_AGE
from maples.analyses.family.support import ENDS, STARTS, SupportedDates
from maples.arrays import Flags, Floats, Indices
from maples.multistate.cohort import twin_share
from maples.options import SEXES
from maples.survey.design import Design
from maples.survey.layout import BIRTHS, DEATH_OF_END, EARLIEST_AGE, PREGNANCY_MONTHS
from maples.survey.pooled import each_survey
from maples.survey.population import all_women_factor, with_never_married
from maples.survey.survey import Survey

_HALF_MONTH = 0.5


@dataclass(frozen=True, eq=False)
class SurveyWomen:
    """This is microdata. Times are exact ages in years."""

    history: FamilyHistory
    """With steps of one month set apart, and the children of one delivery at one time."""
    milestones: Mapping[str, Floats]
    """As reported, for the observed shares."""
    start: float
    entry: Floats
    """When each is first at risk: at `start`, or at the event that admitted her to the sample."""
    interview: Floats
    cohort: Indices
    weight: Floats
    respondent: Flags
    """False for the never-married women whom an all-women factor stands for."""
    heads: Floats
    """How many women each is before weighting: 1 for a respondent, and the factor − 1 for the others."""
    psu: Indices
    design: Design
    left_out: int
    synthetic: bool

    @property
    def respondents(self) -> int:
        return int(self.respondent.sum())

    @property
    def censored(self) -> Floats:
        """Nine months before the interview: a later conception has not yet been reported as a birth."""
        return np.minimum((np.round(12 * self.interview) - PREGNANCY_MONTHS) / 12, LAST_AGE)


def read_women(survey: Survey, support: SupportedDates) -> SurveyWomen:
    factor = all_women_factor(survey)
    # Each is at risk from the earliest age of her own survey, which knows of no event before that.
    own_earliest = np.concatenate(
        [np.full(len(one.persons), _earliest(one)) for one in each_survey(survey).values()]
    )
    own_earliest = np.append(own_earliest, own_earliest[factor > 1])
    survey = with_never_married(survey)
    heads = np.append(np.ones(len(factor)), factor[factor > 1] - 1)[: len(survey.persons)]
    women = np.flatnonzero(survey.persons["sex"].to_numpy() == SEXES["women"])
    born = survey.date("birth")[women]
    reported, usable = _reported_history(survey, women, support)
    if not usable[women < len(factor)].any():
        usable[:] = False  # the never married alone would pass for a population
    left_out = int((~usable & (women < len(factor))).sum())
    reported, women, born = reported.take(usable), women[usable], born[usable]

    earliest = _earliest(survey)
    weight, respondent = survey.persons["weight"].to_numpy()[women], women < len(factor)
    history = _spaced(reported, support, own_earliest[women])
    firsts = {"marr": history.marriages.min(axis=0), "partn": history.starts[0], "ch1": history.births[0]}
    admitted = [own_earliest[women] / 12, *(firsts[date] for date in support.selected_by)]
    return SurveyWomen(
        history=history,
        entry=np.minimum(np.max(admitted, axis=0), LAST_AGE),
        milestones={name: months / 12 for name, months in reported.milestones().items()},
        start=earliest / 12,
        interview=(survey.date("int")[women] - born) / 12,
        cohort=(born // 120 * 10).astype(np.intp),
        weight=weight / weight[respondent].mean() if respondent.any() else weight,
        respondent=respondent,
        heads=heads[women],
        psu=survey.persons["psu"].to_numpy()[women],
        design=survey.design,
        left_out=left_out,
        synthetic=survey.synthetic,
    )


def _earliest(survey: Survey) -> int:
    """The age in months of the earliest conception."""
    return max(round(12 * survey.about.get("earliest_age", EARLIEST_AGE)) - PREGNANCY_MONTHS, 0)


def _reported_history(survey: Survey, women: Indices, support: SupportedDates) -> tuple[FamilyHistory, Flags]:
    """These women's histories in months of age, and whose can be used.

    Later unions come from the unchecked dates: the survey's checks refuse overlaps that are mended here.
    """
    born, checked, unchecked = survey.date("birth")[women], survey.dates, survey.reported()
    interview = survey.date("int")[women] - born
    never = np.full(len(women), np.inf)

    def months_old(dates: Mapping[str, Floats], *names: str) -> Floats:
        return np.array([dates[name][women] - born if name in support.dates else never for name in names])

    births = months_old(checked, *BIRTHS)
    first_marriage, first_union = months_old(checked, "marr", "partn")
    starts, ends = months_old(unchecked, *STARTS), months_old(unchecked, *ENDS)
    starts[0] = np.minimum(first_union, first_marriage)
    died = np.array(
        [_died(survey, end)[women] if end in support.dates else np.zeros(len(women)) for end in ENDS]
    )
    reason_unknown = np.isfinite(ends) & np.isnan(died)
    # A union with no end, or one that overlaps the next, ends when the next starts.
    ends[:-1] = np.minimum(ends[:-1], starts[1:])
    usable = _in_order(starts, ends, interview) & ~np.isnan(births).any(axis=0)
    usable &= ~(reason_unknown | ((died == 1) & np.isinf(ends))).any(axis=0)

    later = months_old(unchecked, "marr2", "marr3")
    later = np.where((later > first_marriage) & (later <= interview), later, np.inf)
    first_ends = np.array([survey.date(name)[women] - born for name in ("div", "ved")])
    divorce, widowhood = np.where(first_ends >= first_marriage, first_ends, np.inf)
    if DEATH_OF_END["diss"] not in survey.collected["women"]:  # then all ends count alike, and a note says so
        divorce, widowhood = np.minimum(divorce, widowhood), never

    unmarried, deaths = np.full(starts.shape, np.inf), np.where(died == 1, ends, np.inf)
    history = FamilyHistory(starts, unmarried, ends, births, deaths)
    history = _with_marriage(history, first_marriage, divorce, widowhood)
    for marriage in later:
        history = _with_marriage(history, marriage, never, never)
    return history, usable


def _died(survey: Survey, end: str) -> Floats:
    """1 where the union's `end` was the partner's death, NaN where that is not known, else 0."""
    collected = DEATH_OF_END[end] in survey.collected["women"]
    return survey.numbers[DEATH_OF_END[end]] if collected else np.zeros(len(survey.persons))


def _in_order(starts: Floats, ends: Floats, interview: Floats) -> Flags:
    """Whose unions have known dates, each after the one before and none after the interview."""
    steps = np.stack([starts, ends], axis=1).reshape(2 * len(starts), len(interview))
    impossible = np.isnan(steps) | (np.isfinite(steps) & (steps > interview))
    backwards = steps[1:] < steps[:-1]
    return np.asarray(~impossible.any(axis=0) & ~backwards.any(axis=0))


def _with_marriage(
    history: FamilyHistory, marriage: Floats, divorce: Floats, widowhood: Floats
) -> FamilyHistory:
    """A marriage belongs to the union in which it falls. One that falls in none starts a union."""
    latest_union = ((history.starts <= marriage).sum(axis=0) - 1, np.arange(history.women))
    inside = np.isfinite(marriage) & (marriage <= history.ends[latest_union])
    marriages = history.marriages.copy()
    marriages[latest_union] = np.minimum(marriages[latest_union], np.where(inside, marriage, np.inf))

    new_start = np.where(inside, np.inf, marriage)
    next_start = np.where(history.starts > new_start, history.starts, np.inf).min(axis=0)
    new_end = np.where(np.isfinite(new_start), np.minimum.reduce([next_start, divorce, widowhood]), np.inf)
    by_start = np.argsort(np.vstack([history.starts, new_start]), axis=0, kind="stable")

    def merged(old: Floats, new: Floats) -> Floats:
        return np.take_along_axis(np.vstack([old, new]), by_start, axis=0)

    return replace(
        history,
        starts=merged(history.starts, new_start),
        marriages=merged(marriages, new_start),
        ends=merged(history.ends, new_end),
        deaths=merged(history.deaths, np.where(new_end == widowhood, new_end, np.inf)),
    )


def _spaced(reported: FamilyHistory, support: SupportedDates, earliest: Floats) -> FamilyHistory:
    """In years, as far as the model follows unions, and with every step after the one before."""
    starts, marriages, ends = _spaced_unions(reported, support, earliest)
    births = _spaced_births(reported.births, np.vstack([starts, marriages, ends]), earliest)
    deaths = np.where(np.isfinite(reported.deaths[: states.UNIONS]), ends, np.inf)
    return FamilyHistory(starts / 12, marriages / 12, ends / 12, births / 12, deaths / 12)


def _spaced_unions(reported: FamilyHistory, support: SupportedDates, earliest: Floats) -> Floats:
    """The starts, the marriages and the ends, in months."""
    starts, marriages, ends = spaced = np.full((3, states.UNIONS, reported.women), np.inf)
    latest_step = earliest.astype(float)

    def next_step(month: Floats) -> Floats:
        nonlocal latest_step
        month = np.maximum(month, latest_step + _HALF_MONTH)
        latest_step = np.where(np.isfinite(month), month, latest_step)
        return month

    for union in range(support.unions):
        direct = reported.marriages[union] == reported.starts[union]
        starts[union] = next_step(reported.starts[union])
        after_cohabiting = next_step(np.where(direct, np.inf, reported.marriages[union]))
        marriages[union] = np.where(direct, starts[union], after_cohabiting)
        if union < support.count(ENDS):
            ends[union] = next_step(reported.ends[union])
    return spaced


def _spaced_births(reported: Floats, union_steps: Floats, earliest: Floats) -> Floats:
    """In months. A conception follows the last birth, and a step of a union in its own month."""
    births = np.empty_like(reported)
    last_birth = earliest.astype(float)
    last_delivery_reported = np.full(reported.shape[1], -np.inf)
    for child, birth in enumerate(reported):
        same_delivery = birth < last_delivery_reported + PREGNANCY_MONTHS
        conception = birth - PREGNANCY_MONTHS
        conception = conception + _HALF_MONTH * (union_steps == conception).any(axis=0)
        conception = np.maximum(conception, last_birth + _HALF_MONTH)
        last_birth = births[child] = np.where(same_delivery, last_birth, conception + PREGNANCY_MONTHS)
        last_delivery_reported = np.where(same_delivery, last_delivery_reported, birth)
    return births


def twins_of(women: SurveyWomen, support: SupportedDates) -> float:
    """The weighted share of deliveries with two children or more, of those whose next birth was asked for."""
    births = women.history.births[: support.count(BIRTHS)]
    if len(births) < 2:
        return 0.0
    counted = np.isfinite(births)
    counted[-1] &= births[-1] == births[-2]  # nobody was asked whether the last child has a twin
    counted[2:] &= births[2:] != births[:-2]  # the model knows no triplets
    return twin_share(12 * births, counted, women.weight)
