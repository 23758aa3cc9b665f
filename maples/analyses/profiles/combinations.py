"""Combinations of levels: which can occur, and their rates if the covariates act independently."""

from collections.abc import Iterable, Sequence
from itertools import product
from math import prod
from typing import Any

from maples.episodes.counts import Factor
from maples.estimation.rows import Grouping

MOST_COMBINATIONS = 20_000


def possible(groupings: Sequence[Grouping], factors: Iterable[Factor]) -> list[tuple[int, ...]]:
    """Each as places in the groupings' levels. There are none if there would be too many."""
    if prod(len(grouping.levels) for grouping in groupings) > MOST_COMBINATIONS:
        return []
    rules = [rule for factor in factors for rule in factor.impossible]
    names = [grouping.name for grouping in groupings]
    members = [
        [[fine for fine, group in grouping.groups.items() if group == level] for level in grouping.levels]
        for grouping in groupings
    ]

    def can_occur(fine: dict[str, str]) -> bool:
        return not any(all(fine.get(name) in levels for name, levels in rule.items()) for rule in rules)

    # Merged levels can occur together if any of their members can.
    return [
        places
        for places in product(*(range(len(levels)) for levels in members))
        if any(
            can_occur(dict(zip(names, fine, strict=True)))
            for fine in product(*(levels[place] for levels, place in zip(members, places, strict=True)))
        )
    ]


def combined_rate(baseline: Any, relative_risks: Iterable[Any]) -> Any:
    return prod(relative_risks, start=baseline)
