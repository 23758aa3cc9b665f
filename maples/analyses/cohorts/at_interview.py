"""The state at the interview: children ever born, who has married or divorced, and recent birth intervals."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from maples.analyses.cohorts.curves import WithLimits, share_band
from maples.analyses.cohorts.groups import Subgroups, ages_at_interview
from maples.analyses.cohorts.lives import ProcessLives
from maples.analyses.cohorts.notes import mostly_drawn, on_marriage
from maples.analyses.cohorts.variance import Clusters
from maples.arrays import Flags, Floats, Indices, Ints
from maples.episodes.births import FEWEST_RECORDED, MOST_IN_LAST_ORDER
from maples.estimation.inference import limits
from maples.notes.note import Note
from maples.survey import population
from maples.survey.birth_history import birth_history
from maples.survey.layout import NEVER
from maples.survey.survey import Survey

RECENT_MONTHS = 60
_FAMILIES_COMPLETE = 40


@dataclass(frozen=True, eq=False)
class StateFigure:
    """A mean over those of the respondents who count for it."""

    name: str
    values: Floats | Flags
    counts: Flags
    of_never_married: float | None
    """Its value for the never-married women of an all-women factor. None if they do not count."""
    is_share: bool = True
    notes: tuple[str, ...] = ()


def state_figures(survey: Survey, people: Indices, sex: str) -> Iterator[StateFigure | tuple[str, str]]:
    """Each figure, or its name and the reason why the survey cannot give it."""
    yield from _of_children(survey, people, sex)
    for name, date in (("ever_married", "marr"), ("ever_divorced", "div")):
        if reason := _not_collected(survey, sex, date) or population.selection_obstacle(survey, sex):
            yield name, reason
        else:
            happened = _happened(survey, date, people)
            yield StateFigure(name, happened == 1, ~np.isnan(happened), 0, notes=tuple(on_marriage(survey)))


def _not_collected(survey: Survey, sex: str, date: str) -> str:
    if date in survey.collected[sex]:
        return ""
    untrue = population.dates_obstacle(survey, sex, [date])
    return untrue or Note("episodes.not_collected", sex=sex, dates=[date])


def _happened(survey: Survey, date: str, people: Indices) -> Floats:
    """1 for an event that was reported, with or without a usable date. NaN for one after the interview."""
    reported = (survey.answers.spans[date].first if survey.answers else survey.date(date))[people]
    return np.where(reported == NEVER, 0, np.where(reported > survey.date("int")[people], np.nan, 1))


def _of_children(survey: Survey, people: Indices, sex: str) -> Iterator[StateFigure | tuple[str, str]]:
    recorded = [name for name in survey.births if name in survey.collected[sex]]
    children = sum((_happened(survey, name, people) for name in recorded), np.zeros(len(people)))
    total = survey.numbers["total"][people] if "total" in survey.numbers else np.full(len(people), np.nan)
    has_total = bool(np.isfinite(total).any())
    has_all = has_total or bool(survey.about.get("all_births"))
    incomplete = population.births_obstacle(survey, sex)
    if has_total:
        # Without her own total, a person's list serves if it is usable, and ends before the file's does.
        whole = (survey.date(recorded[-1])[people] == NEVER) & (not incomplete) if recorded else False
        children = np.where(np.isnan(total), np.where(whole, children, np.nan), total)
    known = ~np.isnan(children)

    def why_not_up_to(rank: int) -> str:
        if has_total or (has_all and recorded and not incomplete):
            return ""
        return incomplete or _not_collected(survey, sex, f"ch{rank}")

    selected = population.selection_obstacle(survey, sex)
    reason = selected or why_not_up_to(FEWEST_RECORDED)
    notes: tuple[str, ...] = ()
    if not (reason or has_all):
        reason, notes = _on_a_short_record(survey, people, children, len(recorded))
    name = "children_ever_born"
    yield (name, reason) if reason else StateFigure(name, np.nan_to_num(children), known, 0, False, notes)

    reason = selected or why_not_up_to(1)
    yield ("childless", reason) if reason else StateFigure("childless", children == 0, known, 1)

    caveat = tuple(filter(None, [population.caveat(survey, sex, "ch1")]))
    for rank in (1, 2, 3):
        name, reason = f"progression_{rank}_{rank + 1}", why_not_up_to(rank + 1)
        yield (
            (name, reason)
            if reason
            else StateFigure(name, children > rank, children >= rank, None, notes=caveat)
        )


def _on_a_short_record(
    survey: Survey, people: Indices, children: Floats, recorded: int
) -> tuple[str, tuple[str, ...]]:
    """Where a survey stops at a few births: why it gives no mean number of children, or else a note on it."""
    weight, age = survey.persons["weight"].to_numpy()[people], ages_at_interview(survey)[people]
    older = age >= min(_FAMILIES_COMPLETE, np.quantile(age, 0.8))
    full = float(np.average(children[older] >= recorded, weights=weight[older]))
    if full > MOST_IN_LAST_ORDER:
        return Note("cohorts.many_births_missed", births=recorded, share=full), ()
    return "", (Note("cohorts.of_recorded_births", births=recorded),)


def group_means(
    figure: StateFigure,
    weight: Floats,
    factor: Floats | None,
    parts: Subgroups,
    people: Indices,
    clusters: Clusters,
    freedom: int,
) -> Iterator[tuple[WithLimits, Ints]]:
    """For each of the groupings: its groups' means, and how many respondents count for them.

    A mean is a ratio R = ΣA ÷ ΣB, whose linearised values are (A − R B) ÷ ΣB (Woodruff 1971). So its
    variance follows from the design's sums of A², AB and B².
    """
    below = weight * figure.counts
    above = below * figure.values
    if factor is not None and figure.of_never_married is not None:
        never_married = weight * (factor - 1)
        above, below = above + figure.of_never_married * never_married, below + never_married
    subgroup, count, numbers = parts.of_person[people], parts.count, range(len(parts.groupings))

    amounts: list[Floats | Flags] = [above, below, below**2, figure.counts]
    if clusters.alone is not None:
        amounts += [clusters.alone * product for product in (above**2, above * below, below**2)]
    sums = np.zeros((count, 7))
    sums[:, : len(amounts)] = np.transpose([np.bincount(subgroup, amount, count) for amount in amounts])
    by_group = [parts.merged(sums, number).T for number in numbers]
    for units in clusters.blocks(count):
        rows, size = units.rows, len(units.factor)
        place = subgroup[rows] * size + units.unit
        totals = [np.bincount(place, each[rows], count * size).reshape(count, -1) for each in (above, below)]
        for number in numbers:
            a, b = (parts.merged(each, number) for each in totals)
            by_group[number][4:] += units.covariance(np.array([a, a, b]), np.array([a, b, b]))

    for total_above, total_below, below_squared, respondents, aa, ab, bb in by_group:
        total_below = np.where(total_below > 0, total_below, np.inf)
        mean = total_above / total_below
        se = np.sqrt(np.maximum(aa - 2 * mean * ab + mean**2 * bb, 0)) / total_below
        if figure.is_share:
            band = share_band(mean, se, total_below**2 / np.maximum(below_squared, 1e-300), freedom)
        else:
            lower, upper = limits(mean, np.where(se > 1e-6, se**2, np.nan), freedom)
            band = WithLimits(mean, se, np.maximum(lower, 0), upper)
        yield band, respondents.astype(np.int64)


def why_no_intervals(survey: Survey, sex: str) -> str:
    return population.births_obstacle(survey, sex) or _not_collected(survey, sex, "ch2")


def recent_intervals(survey: Survey, people: Indices) -> ProcessLives:
    """For each baby of the last five years, the months since the delivery before, as in the DHS reports.

    A parent with an undated birth is left out, since it may lie in any interval.
    """
    history = birth_history(survey)
    dated = history.undated[people] == 0
    parents = people[dated & np.isfinite(history.months[1, people])]
    months = history.months[:, parents]
    before = np.full(months.shape, np.nan)
    for rank in range(1, len(months)):
        before[rank] = np.where(months[rank] == months[rank - 1], before[rank - 1], months[rank - 1])
    recent = np.isfinite(months) & (months > survey.date("int")[parents] - RECENT_MONTHS) & ~np.isnan(before)
    parent, place = np.nonzero(recent.T)
    person, began = parents[parent], before[place, parent].astype(np.int64)
    interval = months[place, parent].astype(np.int64) - began
    return ProcessLives(
        person=person,
        began=began,
        months=interval,
        outcome=np.ones(len(person), dtype=np.int64),
        outcomes=1,
        # All are closed, so each is seen for as long as the longest.
        seen_years=np.full(len(person), interval.max(initial=0) // 12 + 1),
        weight=survey.persons["weight"].to_numpy()[person],
        respondent=None,
        clusters=Clusters.of(survey.design, survey.persons["psu"].to_numpy()[person]),
        left_out=int((~dated).sum()),
    )


def on_intervals(survey: Survey, sex: str) -> Iterator[str]:
    if not survey.about.get("all_births"):
        yield Note(
            "cohorts.of_recorded_births", births=sum(name in survey.collected[sex] for name in survey.births)
        )
    if caveat := population.caveat(survey, sex, "ch1"):
        yield caveat
    if mostly_drawn(survey, sex, "ch2"):
        yield Note("cohorts.months_drawn")
