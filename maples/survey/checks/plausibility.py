"""Can it be true? The table of signs that a valid mapping describes no population.

Each sign names the dates that it rules out. These, and the dates that must follow them, are then not
`collected` for that sex, and `population.dates_obstacle` gives the cause. The bounds lie far from real
populations (docs/reference/who-was-interviewed.md). The signs among the weights are in `weights.py`.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from maples.arrays import Flags
from maples.notes.note import Note
from maples.survey.checks.reported import Dated, Reported
from maples.survey.layout import (
    DEATH_OF_END,
    NEVER,
    UNION_ENDS,
    UNION_STARTS,
    is_birth,
    is_standard,
    predecessors,
    standard_among,
)

Found = Iterator[tuple[Sequence[str], Note]]
"""The dates that cannot be true, each time with the evidence, the likely cause and the remedy."""

_MARRIAGES = ("marr", "marr2", "marr3")
_SPELLS = {"partn": ["diss"], "partn2": ["diss2"], "partn3": ["diss3"], "marr": ["div", "ved"]}
_ENDS_FOR_EACH_LASTING = 5
"""In a population, fewer unions end in a year than go on."""
_ROUGHLY = 0.1
"""Added to the share of ties that is allowed, where only years are known."""
_YOUNGEST_IN_FAMILY = 12 * 5
_MOTHERS_AGES = (12 * 9, 12 * 56)
_SHORTEST_PREGNANCY = 6


@dataclass(frozen=True)
class Bound:
    """Over `share` of `fewest` or more cases."""

    share: float
    fewest: int

    def passed(self, cases: float, among: float) -> bool:
        return bool(among >= self.fewest and cases > self.share * among)


_OFTEN = Bound(0.2, 50)


def _code_among_dates(said: Reported, bound: Bound) -> Found:
    """One value that is impossible for nearly all who have it, or an age with a label that is no age."""
    for name, dated in said.events.items():
        youngest = _YOUNGEST_IN_FAMILY if is_standard(name) and name != "exit" else 0
        suspect = dated.labelled | (dated.lag[1] < -12) | (dated.age[1] < youngest)
        for value, holders in zip(*np.unique(dated.value[suspect], return_counts=True), strict=True):
            is_common = holders >= max(bound.fewest, bound.share * len(dated.value))
            if is_common and holders >= 0.9 * (dated.value == value).sum():
                kind = "survey.code_among_ages" if dated.is_age else "survey.code_among_dates"
                # In a history, a code also takes the place of real births.
                dates = said.births if is_birth(name) else [name]
                yield dates, Note(kind, name, value=int(value // 12), share=float(holders / len(dated.value)))


def _more_than_total(said: Reported, bound: Bound) -> Found:
    if said.total is None or said.dated_births is None:
        return
    total, dated = said.total[said.people], said.dated_births[said.people]
    parents, over = (np.isfinite(total) & (dated > 0)).sum(), (dated > total).sum()
    if bound.passed(over, parents) and over > 2:
        yield (
            said.births,
            Note("survey.more_than_total", share=float(over / parents), column=said.total_column),
        )


def _code_for_none(said: Reported, bound: Bound) -> Found:
    """Nobody is childless, and many have no birth and no known total: a code stands for 0."""
    if said.total is None or "ch1" not in said.events:
        return
    first = said.readings["ch1"].span.first[said.people]
    untold = (np.isnan(first) & np.isnan(said.total[said.people])).sum()
    if not (first == NEVER).any() and bound.passed(untold, len(first)):
        yield (
            said.births,
            Note("survey.code_for_none", share=float(untold / len(first)), column=said.total_column),
        )


def _tied(said: Reported, chain: Sequence[str], bound: Bound) -> float:
    """The share of these events that fall in the month of another of that person, if it passes the bound."""
    events = [said.events[name] for name in chain if name in said.events]
    if len(events) < 2:
        return 0.0
    # No month or age in months reaches 2**15, so this is one number for each person and month.
    keys = np.concatenate([dated.person * 2**15 + dated.value.astype(np.int64) for dated in events])
    counts = np.unique(keys, return_counts=True)[1]
    tied, coarse = counts[counts > 1].sum(), sum(dated.coarse.sum() for dated in events)
    return float(tied / len(keys)) if bound.passed(tied - _ROUGHLY * coarse, len(keys)) else 0.0


def _repeated_births(said: Reported, bound: Bound) -> Found:
    if share := _tied(said, said.births, bound):
        yield said.births, Note("survey.repeated_births", share=share)


def _repeated_unions(said: Reported, bound: Bound) -> Found:
    for chain in (UNION_STARTS, _MARRIAGES):
        if share := _tied(said, chain, bound):
            # The first row of a union is of the wave in which it still lasted, so its end is lost too.
            yield [*chain[1:], "diss", "div", "ved"], Note("survey.repeated_unions", chain[0], share=share)


def _no_second_birth(said: Reported, bound: Bound) -> Found:
    if "births" in said.linked and "ch1" in said.events:
        parents = len(np.unique(np.concatenate([said.events[name].person for name in said.births])))
        whose, months, _ = said.intervals(said.births)
        if bound.passed(parents - len(np.unique(whose[months != 0])), parents):
            yield said.births, Note("survey.no_second_birth", parents=parents)


def _no_second_union(said: Reported, bound: Bound) -> Found:
    if "unions" in said.linked and "diss" in said.events:
        ended = len(said.events["diss"].person)
        if ended >= bound.fewest and not len(said.intervals(UNION_STARTS)[1]):
            # A file of first unions is right about those. The row that a `where` kept may be any union.
            dates = ["partn", "marr"] if said.has_where else ["partn2", "marr2"]
            yield dates, Note("survey.no_second_union", persons=ended)


def _at_the_interview(said: Reported, bound: Bound) -> Found:
    """Any date by itself, and the ends together.

    Where only years are known, a fifth of a young sample's events may truly lie in the last. So they must
    also be three times as many as a year earlier.
    """
    for names in (*([name] for name in said.events), UNION_ENDS, ("div", "ved")):
        held = [name for name in names if name in said.events]
        counts = [_last_and_earlier(said.events[name]) for name in held]
        last, earlier, dates = np.array([(0, 0, 0), *counts]).sum(axis=0)
        if bound.passed(last, dates) and last > 3 * earlier + 2:
            yield held, Note("survey.at_the_interview", held[0], share=float(last / dates))


def _last_and_earlier(dated: Dated) -> tuple[int, int, int]:
    """The events that may lie in the month of interview, those that may lie a year before it, and all."""
    rounding = dated.is_age & ~dated.coarse
    least, most = dated.lag[0] - rounding, dated.lag[1] + rounding
    year = 12 * (1 + (most - least) // 24)
    last = (least <= 0) & (most >= 0)
    return int(last.sum()), int((~last & (least <= year) & (year <= most)).sum()), len(last)


def _after_the_interview(said: Reported, bound: Bound) -> Found:
    """Such dates are unusable, so the rate would be that of the other persons alone."""
    for name, dated in said.events.items():
        if bound.passed(later := (dated.lag[1] < 0).sum(), dates := len(dated.value)):
            why = Note("survey.after_the_interview", name, share=float(later / dates))
            yield said.births if is_birth(name) else [name], why


def _no_spell_lasts(said: Reported, bound: Bound) -> Found:
    """Unions that still last were ended at the last wave, the close of fieldwork, or an unknown date."""
    for start, ends in _SPELLS.items():
        held = [name for name in ends if name in said.events]
        if start not in said.events or not held:
            continue
        begun = said.events[start].person
        end = np.minimum.reduce([said.readings[name].span.first[begun] for name in held])
        recent = sum((said.events[name].lag[0] < 12).sum() for name in held)
        lasting, doubtful = (end == NEVER).sum(), recent + np.isnan(end).sum()
        if bound.passed(doubtful, len(begun) - lasting) and doubtful > _ENDS_FOR_EACH_LASTING * lasting:
            yield held, Note("survey.no_spell_lasts", held[0], share=float(doubtful / len(begun)))


def _nobody_in_a_union(said: Reported, bound: Bound) -> Found:
    """The list is of former partners, as the questionnaire asked about the present one elsewhere."""
    starts = [name for name in UNION_STARTS if name in said.events and _SPELLS[name][0] in said.events]
    if len(starts) > 1 and len(said.events[starts[0]].person) >= bound.fewest:
        ends = [said.readings[_SPELLS[name][0]].span.first[said.events[name].person] for name in starts]
        # Where the unions that last were given an end, the starts are still true.
        if not (np.concatenate(ends) == NEVER).any() and not any(_no_spell_lasts(said, _OFTEN)):
            yield ["partn", "marr"], Note("survey.nobody_in_a_union", unions=sum(map(len, ends)))


def _ended_by_the_wedding(said: Reported, bound: Bound) -> Found:
    """Files of spells end a cohabitation when the couple marry, or in the month before."""
    if not {"partn", "marr", "diss"} <= said.events.keys():
        return
    start, wedding, end = (said.readings[name].span for name in ("partn", "marr", "diss"))
    if start.is_age == wedding.is_age == end.is_age:
        ended = said.events["diss"]
        wed = wedding.first[ended.person]
        at_wedding = ((wed > start.first[ended.person]) & np.isin(wed - ended.value, (0, 1))).sum()
        if bound.passed(at_wedding - _ROUGHLY * ended.coarse.sum(), len(wed)):
            yield ["diss"], Note("survey.ended_by_wedding", share=float(at_wedding / len(wed)))


def _closer_than_a_pregnancy(said: Reported, bound: Bound) -> Found:
    if said.sex == "women":
        _, months, rough = said.intervals(said.births)
        months = months[~rough & (months > 0)]
        if bound.passed(close := (months <= _SHORTEST_PREGNANCY).sum(), len(months)):
            yield said.births, Note("survey.births_too_close", share=float(close / len(months)))


def _mothers_of_any_age(said: Reported, bound: Bound) -> Found:
    if said.sex == "women":
        ages, (youngest, oldest) = [said.events[name].age for name in said.births], _MOTHERS_AGES
        outside = sum(((most < youngest) | (least >= oldest)).sum() for least, most in ages)
        if bound.passed(outside, births := sum(len(least) for least, _ in ages)):
            yield said.births, Note("survey.mothers_ages", share=float(outside / births))


SIGNS: Sequence[tuple[Callable[[Reported, Bound], Found], Bound]] = (
    (_code_among_dates, Bound(0.05, 5)),
    (_more_than_total, Bound(0.05, 20)),
    (_code_for_none, Bound(0.05, 20)),
    (_at_the_interview, _OFTEN),
    (_no_spell_lasts, _OFTEN),
    (_after_the_interview, _OFTEN),
    (_nobody_in_a_union, Bound(0, 100)),
    (_ended_by_the_wedding, Bound(0.15, 50)),
    (_repeated_births, Bound(0.15, 100)),
    (_repeated_unions, Bound(0.25, 100)),
    (_no_second_birth, Bound(0.99, 100)),
    (_no_second_union, Bound(0, 100)),
    (_closer_than_a_pregnancy, Bound(0.4, 100)),
    (_mothers_of_any_age, Bound(0.1, 100)),
)
"""Where several rule out a date, the first gives the cause."""


def untrue_dates(everyone: Reported, sexes: Mapping[str, Flags]) -> list[Note]:
    """A note for each sex and sign. Its facts `sex` and `dates` say what is ruled out."""
    groups = [replace(everyone, people=people, sex=sex) for sex, people in sexes.items() if people.any()]
    ruled_out: dict[str, set[str]] = {said.sex: set() for said in groups}
    notes = []
    for sign, bound in SIGNS:
        # A fault that shows in one sex, or in both together, needs fewer cases to be believed of the other.
        if not any(any(sign(said, bound)) for said in (*groups, *[everyone] * (len(groups) > 1))):
            continue
        for said in groups:
            for dates, why in sign(said, replace(bound, fewest=bound.fewest // 5 + 1)):
                if new := [name for name in _resting_on(dates, said) if name not in ruled_out[said.sex]]:
                    ruled_out[said.sex].update(new)
                    named = list(dict.fromkeys("births" if is_birth(name) else name for name in new))
                    notes.append(Note("survey.cannot_be_true", sex=said.sex, dates=new, named=named, why=why))
    return notes


def _resting_on(dates: Sequence[str], said: Reported) -> list[str]:
    """These dates, and those that are checked against them or taken from them."""
    found = set(dates).intersection(said.events)
    if "marr" in found and "partn" in said.events and _marriage_may_date_a_union(said):
        found.add("partn")
    for name in standard_among(said.events):
        if found.intersection(predecessors(name, said.events)):
            found.add(name)
    return [name for name in said.events if name in found]


def _marriage_may_date_a_union(said: Reported) -> bool:
    """A marriage that is earlier than the first union is that union."""
    union, marriage = said.events["partn"], said.events["marr"]
    begun = np.full(len(said.people), NEVER)
    begun[union.person] = union.age[0]
    return bool(((marriage.age[1] < begun[marriage.person]) & (marriage.lag[1] >= 0)).any())


def without_untrue(
    collected: Mapping[str, frozenset[str]], notes: Sequence[Note]
) -> dict[str, frozenset[str]]:
    """What is collected for each sex, less the dates that the notes of `untrue_dates` rule out."""
    kept = dict(collected)
    for note in notes:
        dates = note.facts["dates"]
        kept[note.facts["sex"]] -= {*dates, *(DEATH_OF_END[end] for end in dates if end in DEATH_OF_END)}
    return kept
