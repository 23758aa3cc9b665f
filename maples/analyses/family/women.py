"""A survey's women as the family model reads them (docs/life-courses.md)."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from maples.analyses.family.history import FamilyHistory
from maples.analyses.family.specification import LAST_AGE
from maples.analyses.family.support import ENDS, STARTS, SupportedDates
from maples.arrays import Floats, Indices
from maples.options import SEXES
from maples.survey.design import Design
from maples.survey.layout import BIRTHS, EARLIEST_AGE, PREGNANCY_MONTHS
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
    interview: Floats
    cohort: Indices
    weight: Floats
    psu: Indices
    design: Design
    left_out: int

    @property
    def censored(self) -> Floats:
        """Nine months before the interview: a later conception has not yet been reported as a birth."""
        return np.minimum((np.round(12 * self.interview) - PREGNANCY_MONTHS) / 12, LAST_AGE)


def read_women(survey: Survey, support: SupportedDates) -> SurveyWomen:
    women = np.flatnonzero(survey.persons["sex"].to_numpy() == SEXES["women"])
    born, reported = survey.date("birth")[women], survey.reported()
    never = np.full(len(women), np.inf)

    def months_old(dates: Mapping[str, Floats], *names: str) -> Floats:
        return np.array([dates[name][women] - born if name in support.dates else never for name in names])

    interview = survey.date("int")[women] - born
    births, (marr, partn) = months_old(survey.dates, *BIRTHS), months_old(survey.dates, "marr", "partn")
    starts, ends = months_old(reported, *STARTS), months_old(reported, *ENDS)
    starts[0] = np.minimum(partn, marr)
    # A union with no end, or one that overlaps the next, ends when the next starts.
    ends[:-1] = np.minimum(ends[:-1], starts[1:])
    steps = np.stack([starts, ends], axis=1).reshape(6, len(women))
    wrong = np.isnan(steps) | (np.isfinite(steps) & (steps > interview))
    usable = ~(wrong.any(axis=0) | (steps[1:] < steps[:-1]).any(axis=0) | np.isnan(births).any(axis=0))

    later = months_old(reported, "marr2", "marr3")
    marriages = np.vstack([marr, np.where((later > marr) & (later <= interview), later, np.inf)])
    divorce = np.fmin(survey.date("div")[women], survey.date("ved")[women]) - born
    unions = _unions(starts, marriages, ends, np.where(divorce >= marr, divorce, np.inf))
    reported_history = FamilyHistory(*unions, births).take(usable)

    earliest = round(12 * survey.about.get("earliest_age", EARLIEST_AGE)) - PREGNANCY_MONTHS
    weight = survey.persons["weight"].to_numpy()[women][usable]
    return SurveyWomen(
        history=_spaced(reported_history, support, earliest),
        milestones={name: age / 12 for name, age in reported_history.milestones().items()},
        start=max(earliest, 0) / 12,
        interview=interview[usable] / 12,
        cohort=(born[usable] // 120 * 10).astype(np.intp),
        weight=weight / weight.mean() if len(weight) else weight,
        psu=survey.persons["psu"].to_numpy()[women][usable],
        design=survey.design,
        left_out=int((~usable).sum()),
    )


def _unions(
    starts: Floats, marriages: Floats, ends: Floats, divorce: Floats
) -> tuple[Floats, Floats, Floats]:
    """Each union's start, marriage and end. A marriage that falls in no reported union starts one."""
    married, women = np.full(starts.shape, np.inf), np.arange(starts.shape[1])
    for order, marriage in enumerate(marriages):
        union = (starts <= marriage).sum(axis=0) - 1
        inside = np.isfinite(marriage) & (marriage <= ends[union, women])
        married[union, women] = np.where(
            inside, np.minimum(married[union, women], marriage), married[union, women]
        )
        own = np.where(inside, np.inf, marriage)
        end = np.where(starts > own, starts, np.inf).min(axis=0)
        end = np.where(np.isfinite(own), np.minimum(end, divorce if order == 0 else np.inf), np.inf)
        in_order = np.argsort(np.vstack([starts, own]), axis=0, kind="stable")
        starts, married, ends = (
            np.take_along_axis(np.vstack(rows), in_order, 0)
            for rows in ([starts, own], [married, own], [ends, end])
        )
    return starts, married, ends


def _spaced(history: FamilyHistory, support: SupportedDates, earliest: float) -> FamilyHistory:
    """In years, as far as the model follows unions, and with every step after the one before."""
    spaced = FamilyHistory.empty(history.births.shape[1])
    latest = np.full(history.births.shape[1], max(earliest, 0.0))

    def after(month: Floats) -> Floats:
        nonlocal latest
        month = np.maximum(month, latest + _HALF_MONTH)
        latest = np.where(np.isfinite(month), month, latest)
        return month

    for union in range(support.unions):
        direct = history.marriages[union] == history.starts[union]
        spaced.starts[union] = after(history.starts[union])
        later = after(np.where(direct, np.inf, history.marriages[union]))
        spaced.marriages[union] = np.where(direct, spaced.starts[union], later)
        if union < support.count(ENDS):
            spaced.ends[union] = after(history.ends[union])

    union_steps = np.vstack([spaced.starts, spaced.marriages, spaced.ends])
    latest, delivered = np.full(len(latest), max(earliest, 0.0)), np.full(len(latest), -np.inf)
    for child, birth in enumerate(history.births):
        twin = birth < delivered + PREGNANCY_MONTHS
        conception = birth - PREGNANCY_MONTHS
        conception = np.maximum(
            conception + _HALF_MONTH * (union_steps == conception).any(axis=0), latest + _HALF_MONTH
        )
        latest = spaced.births[child] = np.where(twin, latest, conception + PREGNANCY_MONTHS)
        delivered = np.where(twin, delivered, birth)
    return FamilyHistory(spaced.starts / 12, spaced.marriages / 12, spaced.ends / 12, spaced.births / 12)


def twin_share(women: SurveyWomen, support: SupportedDates) -> float:
    """The weighted share of deliveries with two children or more, of those whose next birth was asked for."""
    births = women.history.births[: support.count(BIRTHS)]
    deliveries = np.isfinite(births) & (births > np.vstack([np.zeros(births.shape[1]), births[:-1]]))
    total = (deliveries[:-1] @ women.weight).sum()
    twins = ((deliveries[:-1] & (births[1:] == births[:-1])) @ women.weight).sum()
    return float(twins / total) if total else 0.0
