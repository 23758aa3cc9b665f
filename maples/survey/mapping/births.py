"""A list of births → the dates `ch1`, `ch2`, … to any number.

A birth without a date takes the first rank that it may have, and the dated births that may be later follow
it. The checks then find those ranks unusable, while the dates themselves are kept for the fertility rates.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from maples.arrays import Flags, Floats, Ints
from maples.notes.note import Note
from maples.survey.layout import BIRTHS, NEVER, UNUSABLE
from maples.survey.mapping.answers import DateReading
from maples.survey.mapping.entries import BirthsEntry
from maples.survey.mapping.slots import Slots, place_of

_RECENT_MONTHS = 120
"""A history that reaches no further back than this was asked for recent births only."""
_FEWEST_OLDER, _FEWEST_PARENTS = 100, 30
_MONTHS_EMPTY_BY_CHANCE = 2
_AT_THE_LAST_RANK = 0.02
"""Where at most this share of parents fill the last slot, the file has room for all births."""


@dataclass(frozen=True, eq=False)
class Births:
    readings: Mapping[str, DateReading]
    dated: Ints | None
    """To set against a total: each person's dated births, with those that the file has no room for."""
    undated_until: Floats
    """The latest month in which a person's undated births can lie: NEVER if nothing tells."""
    all_births: bool
    """False if the file stops at a fixed number of births."""
    only_recent: str = ""
    """A note on a sign, other than the total, that older births were not asked for."""
    notes: Sequence[Note] = ()


def rank_births(
    slots: Slots, entry: BirthsEntry, total: Floats | None, lives: tuple[Floats, Floats]
) -> Births:
    """`slots` have the oldest first, unless their `order` is `any`. `total` is the number ever born."""
    dated, undated = slots.dated.sum(axis=0), slots.undated.sum(axis=0)
    free_slots = len(slots) - dated - undated
    if total is not None and np.isnan(total).all():
        total = None
    lacking = np.zeros_like(dated) if total is None else np.fmax(total - dated - undated, 0).astype(np.int64)
    cut_off = np.zeros_like(dated)
    if entry.order == "oldest_first" and not entry.link:
        # Where the file has no room for more, the births that it holds are still the first.
        cut_off, lacking = np.where(free_slots == 0, lacking, 0), np.minimum(lacking, free_slots)

    before_any_undated = (slots.dated & ~np.logical_or.accumulate(slots.undated, axis=0)).sum(axis=0)
    order_in_doubt = (lacking > 0) | ((undated > 0) & (entry.order == "any"))
    certain = np.where(order_in_doubt, 0, before_any_undated)
    least_ranks = len(BIRTHS) if entry.link else min(len(slots), len(BIRTHS))
    readings = _by_rank(slots, certain, lacking, least_ranks)
    findings = {**readings["ch1"].findings, "fewer_than_total": lacking > 0}
    readings["ch1"] = replace(readings["ch1"], findings=findings)

    latest_undated = NEVER if entry.order == "any" else _latest_undated(slots)
    latest_unlisted = (
        _latest_unlisted(slots, entry.order, free_slots == 0, lives[1]) if lacking.any() else NEVER
    )
    until = np.maximum(
        np.where(undated > 0, latest_undated, -np.inf), np.where(lacking > 0, latest_unlisted, -np.inf)
    )
    if total is not None:
        return Births(readings, dated + cut_off, until, all_births=not cut_off.any())
    all_births = bool(entry.link) or _has_room_for_all(slots)
    return Births(readings, None, until, all_births, _sign_of_recent_only(slots, lives), _notes(slots, entry))


def _by_rank(slots: Slots, certain: Ints, lacking: Ints, least: int) -> dict[str, DateReading]:
    """Ranks go to the `certain` births, the undated, those `lacking` in the list, and the other dated."""
    dated, undated = slots.dated.sum(axis=0), slots.undated.sum(axis=0)
    ranks = max(least, int((dated + undated + lacking).max()))
    order, no_slot = slots.by_date(), len(slots)

    # Most persons' ranks are their births in order. From here on, the counts are those of the others.
    doubtful = np.flatnonzero(undated + lacking)
    certain, dated, undated, lacking = (count[doubtful] for count in (certain, dated, undated, lacking))
    undated_from, lacking_from, later_from = certain, certain + undated, certain + undated + lacking

    readings = {}
    for rank in range(ranks):
        place = order[rank].astype(np.intp) if rank < len(slots) else np.full(len(slots.asked), no_slot)
        position = np.select(
            [rank < undated_from, rank < lacking_from, rank < later_from, rank < dated + undated + lacking],
            [rank, dated + rank - undated_from, no_slot, rank - undated - lacking],
            default=no_slot,
        )
        place[doubtful] = place_of(order[:, doubtful], position)
        not_listed = np.zeros(len(place), dtype=bool)
        not_listed[doubtful] = (lacking_from <= rank) & (rank < later_from)
        readings[f"ch{rank + 1}"] = slots.at(place).with_value(not_listed, UNUSABLE)
    return readings


def _latest_undated(slots: Slots) -> Floats:
    """In a list with the oldest first, the last month of the birth that follows a person's undated ones."""
    undated_from_here_on = np.logical_or.accumulate(slots.undated[::-1], axis=0)[::-1]
    following = slots.dated & ~undated_from_here_on & (not slots.is_age)
    return np.asarray(np.where(following, slots.first + slots.width, NEVER).min(axis=0), dtype=np.float64)


def _latest_unlisted(slots: Slots, order: str, full: Flags, interviewed: Floats) -> Floats:
    """The latest month of the births that count in a person's total and are not in the list."""
    if slots.is_age or not slots.dated.any():
        return np.full(len(full), NEVER)
    oldest_listed = np.where(slots.dated, slots.first + slots.width, NEVER).min(axis=0)
    crowded_out = oldest_listed if order == "youngest_first" else NEVER
    reach = _reach(slots, interviewed)
    if reach > _RECENT_MONTHS:
        return np.where(full, crowded_out, NEVER)
    # The list begins either so many months before each interview, or in the same month for all.
    before_the_list = np.maximum(interviewed - reach, oldest_listed.min()) - 1
    return np.where(full, crowded_out, before_the_list)


def _reach(slots: Slots, interviewed: Floats) -> float:
    """How many months before its interview the oldest listed birth lies."""
    oldest = np.fmin.reduce(slots.first, axis=0)
    return float((interviewed - oldest)[np.isfinite(oldest)].max(initial=0))


def _sign_of_recent_only(slots: Slots, lives: tuple[Floats, Floats]) -> str:
    """Respondents of many ages, up to 40 and more, of whom none had a birth long ago."""
    born, interviewed = lives
    ages = (interviewed - born) // 12
    older, parents = int((ages >= 40).sum()), int(slots.dated.any(axis=0).sum())
    if slots.is_age or older < _FEWEST_OLDER or parents < _FEWEST_PARENTS or len(np.unique(ages)) < 20:
        return ""
    if _reach(slots, interviewed) > _RECENT_MONTHS:
        return ""
    return Note("survey.no_old_births", persons=older, years=_RECENT_MONTHS // 12)


def not_asked_until(births: Births, interviewed: Floats) -> Floats:
    """For a history of `only_recent` births, the last month in which anyone's births are missing."""
    reach = _reach(Slots.of(list(births.readings.values())), interviewed)
    return interviewed - reach - _MONTHS_EMPTY_BY_CHANCE - 1


def _share_full(slots: Slots) -> float:
    """Of the parents, those who fill every slot. One such parent is expected of a file with room for all."""
    filled = slots.first != NEVER
    full = int(filled.all(axis=0).sum())
    return full / int(filled.any(axis=0).sum()) if full > 1 else 0.0


def _has_room_for_all(slots: Slots) -> bool:
    """Whether, with no total to tell, a file seems to date every birth. One with up to four does not."""
    return len(slots) > len(BIRTHS) and _share_full(slots) <= _AT_THE_LAST_RANK


def _notes(slots: Slots, entry: BirthsEntry) -> list[Note]:
    """For a history with no total."""
    share = _share_full(slots)
    if entry.link or entry.order != "youngest_first" or share <= _AT_THE_LAST_RANK:
        return []
    return [Note("survey.full_history", share=share, places=len(slots))]


def births_by_name(readings: Mapping[str, DateReading], lives: tuple[Floats, Floats]) -> Births:
    """Births that are mapped one by one, as `ch1`, `ch2`, …, and so have their ranks already."""
    if len({reading.span.is_age for reading in readings.values()}) > 1:
        return Births(readings, None, np.full(len(lives[0]), NEVER), all_births=False)
    slots = Slots.of(list(readings.values()))
    # An empty column was not collected, so it is no sign that nobody had so many.
    goes_past_four = bool(slots.dated[len(BIRTHS) :].any())
    all_births = goes_past_four and _has_room_for_all(slots)
    return Births(readings, None, _latest_undated(slots), all_births, _sign_of_recent_only(slots, lives))
