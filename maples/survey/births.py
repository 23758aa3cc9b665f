"""A list of births → the dates `ch1`, `ch2`, … to any number.

A birth without a date takes the first rank that it may have, and the dated births that may be later follow
it. The checks then find those ranks unusable, while the dates themselves are kept for the fertility rates.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from maples.arrays import Flags, Floats, Ints
from maples.survey.dates import DateReading
from maples.survey.entries import BirthsEntry
from maples.survey.layout import BIRTHS
from maples.survey.slots import Slots, place_of
from maples.survey.survey import NEVER, UNUSABLE

_RECENT_MONTHS = 120
"""A history that reaches no further back than this was asked for recent births only."""
_FEWEST_TO_GUESS = 100
_AT_THE_LAST_RANK = 0.02
"""Where at most this share of parents fill the last slot, the file has room for all births."""


@dataclass(frozen=True, eq=False)
class Births:
    readings: Mapping[str, DateReading]
    dated: Ints
    """Each person's dated births. Where the file stops before their last child, their total."""
    undated_until: Floats
    """The latest month in which a person's undated births can lie: NEVER if nothing tells."""
    all_births: bool
    """False if the file stops at a fixed number of births."""
    only_recent: str = ""
    """In words, a sign other than the total that older births were not asked for."""


def rank_births(
    slots: Slots, entry: BirthsEntry, total: Floats | None, lives: tuple[Floats, Floats]
) -> Births:
    """`slots` have the oldest first, unless their `order` is `any`. `total` is the number ever born."""
    dated, undated = slots.dated.sum(axis=0), slots.undated.sum(axis=0)
    full = dated + undated == len(slots)
    lacking = np.zeros_like(dated) if total is None else np.fmax(total - dated - undated, 0).astype(np.int64)
    if entry.order == "oldest_first" and not entry.link:
        # The file has no room for more, but those that it holds are the first.
        cut_off = np.where(full, lacking, 0)
        lacking = np.minimum(lacking, len(slots) - dated - undated)
    else:
        cut_off = np.zeros_like(dated)

    before_any_undated = (slots.dated & (np.cumsum(slots.undated, axis=0) == 0)).sum(axis=0)
    order_in_doubt = (lacking > 0) | ((undated > 0) & (entry.order == "any"))
    certain = np.where(order_in_doubt, 0, before_any_undated)
    readings = _by_rank(
        slots, certain, lacking, least=len(BIRTHS) if entry.link else min(len(slots), len(BIRTHS))
    )
    findings = {**readings["ch1"].findings, "fewer_than_total": lacking > 0}
    readings["ch1"] = replace(readings["ch1"], findings=findings)

    until = np.maximum(
        np.where(undated > 0, latest_undated(slots) if entry.order != "any" else NEVER, -np.inf),
        np.where(lacking > 0, _latest_unlisted(slots, entry.order, full, lives[1]), -np.inf),
    )
    all_births = bool(entry.link) or (has_room_for_all(slots) if total is None else not cut_off.any())
    only_recent = _sign_of_recent_only(slots, lives) if total is None else ""
    return Births(readings, dated + cut_off, until, all_births, only_recent)


def _by_rank(slots: Slots, certain: Ints, lacking: Ints, least: int) -> dict[str, DateReading]:
    """Ranks go to the `certain` births, the undated, those `lacking` in the list, and the other dated."""
    dated, undated = slots.dated.sum(axis=0), slots.undated.sum(axis=0)
    after_all_dates = np.finfo(np.float32).max
    order = np.argsort(np.where(slots.undated, after_all_dates, slots.middle), axis=0, kind="stable")
    hidden = undated + lacking

    readings = {}
    for rank in range(max(least, int((dated + hidden).max()))):
        among_hidden = rank - certain
        position = np.select(
            [among_hidden < 0, among_hidden < undated, among_hidden < hidden, rank - hidden < dated],
            [rank, dated + among_hidden, len(slots), rank - hidden],
            default=len(slots),
        )
        not_listed = (undated <= among_hidden) & (among_hidden < hidden)
        readings[f"ch{rank + 1}"] = slots.at(place_of(order, position)).with_value(not_listed, UNUSABLE)
    return readings


def latest_undated(slots: Slots) -> Floats:
    """In a list with the oldest first, the last month of the birth that follows a person's undated ones."""
    undated_from_here_on = np.cumsum(slots.undated[::-1], axis=0)[::-1]
    following = slots.dated & (undated_from_here_on == 0) & (not slots.is_age)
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
    return float(np.where(slots.dated, interviewed - slots.first, 0).max())


def _sign_of_recent_only(slots: Slots, lives: tuple[Floats, Floats]) -> str:
    born, interviewed = lives
    older_parents = int((slots.dated.any(axis=0) & (interviewed - born >= 12 * 35)).sum())
    if slots.is_age or older_parents < _FEWEST_TO_GUESS or _reach(slots, interviewed) > _RECENT_MONTHS:
        return ""
    years = _RECENT_MONTHS // 12
    return f"{older_parents:,} parents are 35 or older, yet no birth lies over {years} years back"


def has_room_for_all(slots: Slots) -> bool:
    """Whether, with no total to tell, a file seems to date every birth. One with up to four does not."""
    filled = slots.first != NEVER
    return len(slots) > len(BIRTHS) and filled[-1].sum() <= max(
        1, _AT_THE_LAST_RANK * filled.any(axis=0).sum()
    )


def births_in_columns(readings: Sequence[DateReading]) -> tuple[Floats, bool]:
    """`undated_until` and `all_births`, for births that are mapped one by one as `ch1`, `ch2`, …"""
    if len({reading.span.is_age for reading in readings}) > 1:
        return np.full(len(readings[0].asked), NEVER), False
    slots = Slots.of(readings)
    goes_past_four = bool(slots.dated[len(BIRTHS) :].any())
    return latest_undated(slots), goes_past_four and has_room_for_all(slots)
