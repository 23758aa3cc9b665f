"""A covariate's levels and codings as far as a survey allows them, and who has which level when."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from maples.arrays import Floats, Indices, Ints
from maples.episodes.counts import UNKNOWN, Coding
from maples.episodes.definitions import Covariate
from maples.episodes.spells import cut_spells
from maples.episodes.table import Episodes, middle_of
from maples.errors import MaplesError
from maples.notes.labels import COVARIATES
from maples.notes.note import Note
from maples.survey.pooled import PooledSurvey
from maples.survey.population import column_obstacle
from maples.survey.survey import Survey

MAX_LEVELS = 200
_ROUNDING = 1e-6
_UNSCALED = 50


@dataclass(frozen=True)
class Available:
    """A covariate in the form that a survey supports."""

    covariate: Covariate
    levels: tuple[str, ...]
    """The levels of the matrix. The last is `unknown`."""
    codings: tuple[Coding, ...]
    notes: tuple[Note, ...]

    def change_times(self, survey: Survey, person: Indices) -> list[Floats]:
        """When each person's level may change, in half months. NaN where the date is unusable."""
        return [middle_of(survey.date(date)[person]) for date in self.covariate.changes]

    def level_in(self, survey: Survey, stretches: Episodes) -> Ints:
        """That of the last half month, so that a change in the month of an event does not apply to it."""
        return self.level_at(survey, stretches.person, stretches.stop - 1)

    def level_at(self, survey: Survey, person: Indices, time: Ints) -> Ints:
        """The index of each person's level in the half month that begins at `time`."""
        covariate, unknown = self.covariate, len(self.levels) - 1
        if covariate.column:
            column = survey.columns[covariate.column]
            index = {level: i for i, level in enumerate(self.levels)}
            # A missing value has the code −1, and so takes the last entry.
            lookup = np.array([*(index.get(level, unknown) for level in column.categories), unknown])
            return np.asarray(lookup[column.codes[person]])

        level = np.full(len(person), self.levels.index(str(covariate.initial)))
        since = np.full(len(person), -np.inf)
        unusable = np.zeros(len(person), dtype=bool)
        changes = zip(self.change_times(survey, person), covariate.changes.values(), strict=True)
        for changed, new_level in changes:
            unusable |= np.isnan(changed)
            applies = changed <= time
            if covariate.precedence == "latest":
                applies &= changed >= since
                since = np.where(applies, changed, since)
            level[applies] = self.levels.index(new_level)
        level[unusable] = unknown
        return level


def cut_at_changes(
    survey: Survey, episodes: Episodes, covariates: Sequence[Available]
) -> tuple[Episodes, list[Ints]]:
    """The stretches of the episodes in which no covariate can change, and each covariate's level in them."""
    changes = [times for covariate in covariates for times in covariate.change_times(survey, episodes.person)]
    breaks = np.array(changes, dtype=np.float32).reshape(len(changes), len(episodes.person)).T
    row, start, stop = cut_spells(episodes.start, episodes.stop, breaks)
    # A row of no length is there for its event.
    instants = np.flatnonzero(episodes.start == episodes.stop)
    start, stop = (np.append(times, episodes.stop[instants]) for times in (start, stop))
    stretches = episodes.parts(np.append(row, instants), start, stop)
    return stretches, [each.level_in(survey, stretches) for each in covariates]


def note_on(covariate: Covariate, kind: str, **facts: Any) -> Note:
    """A note that calls a user's covariate by its label."""
    own = {} if covariate.name in COVARIATES else {"labels": {covariate.name: covariate.label}}
    return Note(f"episodes.{kind}", covariate.name, **facts, **own)


def labelled_by(survey: Survey, covariate: Covariate) -> Covariate:
    """A user's covariate that has no label of its own takes the file's variable label."""
    if covariate.label != covariate.name or not covariate.column:
        return covariate
    return replace(
        covariate, label=survey.about.get("labels", {}).get(covariate.column.lower(), covariate.name)
    )


def covariate_label(covariate: Covariate, survey: Survey) -> str:
    """As it stands inside a sentence."""
    return COVARIATES.get(covariate.name) or labelled_by(survey, covariate).label


def make_available(
    covariate: Covariate, survey: Survey, collected: Collection[str], ignore: Collection[str]
) -> Available | None:
    """The finest form of `covariate` that the collected dates allow, if there is one."""
    if covariate.column and (why := column_obstacle(survey, covariate.column)):
        raise MaplesError(why)
    covariate = labelled_by(survey, covariate)
    forms = [covariate, *(replace(covariate, **fallback) for fallback in covariate.fallbacks)]
    wanted = [form for form in forms if not set(form.rests_on) & set(ignore)]
    form = next((form for form in wanted if set(form.rests_on) <= set(collected)), None)
    if form is None:
        return None

    found, members = _levels_found(form, survey), _members(covariate)
    # Levels that are merges already, as in a survey with three levels of education.
    merged = {level: members[level] for level in found if level in members and _is_merge(covariate, level)}
    levels = _in_order(covariate, found, merged)

    notes = []
    if form is not wanted[0]:
        lacking = [name for name in wanted[0].rests_on if name not in collected]
        kind = "covariate_reread" if form.note else "covariate_coarser"
        notes.append(note_on(form, kind, meaning=form.note, dates=lacking))
    absent = sorted({part for parts in members.values() for part in parts} - set(found))
    if absent and covariate.column and not covariate.levels:
        notes.append(note_on(form, "codings_name_other_levels", named=absent, levels=levels))
    return Available(form, (*levels, UNKNOWN), _codings(form, levels, members, merged), tuple(notes))


def _in_order(covariate: Covariate, found: Sequence[str], merged: dict[str, list[str]]) -> list[str]:
    """As the covariate lists them. A merged level stands where its first member would."""
    listed = dict.fromkeys([*covariate.levels, *_named(covariate), *found])
    place = {level: number for number, level in enumerate(listed)}
    return sorted(found, key=lambda level: min(place[part] for part in merged.get(level, [level])))


def group_factor(survey: Survey, covariate: Covariate) -> Floats | None:
    """The all-women factor within the covariate's levels, if it names one.

    Of several surveys, only the ever-married samples need it. In the others it is 1.
    """
    if covariate.factor is None:
        return None
    if isinstance(survey, PooledSurvey):
        factors: list[Any] = []
        for one in survey.surveys.values():
            ever_married = any(sample.has_factor for sample in one.sample.values())
            factors.append(group_factor(one, covariate) if ever_married else np.ones(len(one.persons)))
        return np.concatenate(factors)
    column, scale = covariate.factor["column"], covariate.factor["scale"]
    where = f"define.covariates.{covariate.name}.factor"
    if f"column {column}" not in survey.numbers:
        raise MaplesError(f"{where}: the survey has no column '{column}'. Name the factor's column.")
    factor = survey.numbers[f"column {column}"] * scale
    # Those without a level belong to no group, and need no factor.
    levels = survey.columns.get(str(covariate.column))
    grouped = np.zeros(len(factor), dtype=bool) if levels is None else levels.codes >= 0
    wrong = grouped & ~(np.isfinite(factor) & (factor >= 1 - _ROUNDING))
    if wrong.any():
        raise MaplesError(
            f"{where}: column '{column}' × {scale:g} is empty or below 1 for {wrong.sum():,} persons. "
            "A factor is all women ÷ ever-married women: check the column and its `scale`."
        )
    if grouped.any() and factor[grouped].min() >= _UNSCALED:
        raise MaplesError(
            f"{where}: column '{column}' × {scale:g} is {_UNSCALED} or more for everyone. If 100 stands for "
            f"1, write `factor: {{column: {column}, scale: 0.01}}`."
        )
    return np.where(grouped, np.fmax(factor, 1), 1.0)


def _named(covariate: Covariate) -> list[str]:
    """The levels that a time-varying covariate's definition names."""
    return (
        [] if covariate.column else list(dict.fromkeys([str(covariate.initial), *covariate.changes.values()]))
    )


def _is_merge(covariate: Covariate, level: str) -> bool:
    """Whether a name given in `codings` is new, and not just one of the covariate's own levels reused."""
    own = [*covariate.levels, *_named(covariate)]
    return bool(own) and level not in own


def _levels_found(covariate: Covariate, survey: Survey) -> list[str]:
    if not covariate.column:
        return [level for level in _named(covariate) if level != UNKNOWN]
    column = survey.columns[covariate.column]
    used = np.bincount(column.codes + 1, minlength=len(column.categories) + 1)[1:] > 0
    levels = [str(level) for level in column.categories[used] if level != UNKNOWN]
    # Levels are published, so a column that nearly tells persons apart must not become one.
    if len(levels) > min(MAX_LEVELS, max(10, len(column) // 2)):
        raise MaplesError(
            f"Covariate {covariate.name}: the column '{covariate.column}' has {len(levels):,} different "
            f"values among {len(column):,} persons, too many to be levels. Group them into at most "
            f"{MAX_LEVELS} with `levels:` under the country's `columns`, or name another column."
        )
    return levels


def _members(covariate: Covariate) -> dict[str, list[str]]:
    """The finest levels that each merged name stands for. A coding may build on an earlier one's names."""
    members: dict[str, list[str]] = {}
    for coding in covariate.codings:
        members |= {name: _expand(parts, members) for name, parts in coding.items()}
    return members


def _expand(parts: Sequence[str], members: dict[str, list[str]]) -> list[str]:
    return [level for part in parts for level in members.get(part, [part])]


def _codings(
    covariate: Covariate, levels: Sequence[str], members: dict[str, list[str]], merged: dict[str, list[str]]
) -> tuple[Coding, ...]:
    """The whole covariate and then its codings, without those that would have to split a level."""
    merges = [{}, *covariate.codings]
    codes = covariate.codes or range(len(merges), 0, -1)
    codings = []
    for code, merge in zip(codes, merges, strict=True):
        group_of = {level: name for name, parts in merge.items() for level in _expand(parts, members)}
        groups = {
            level: {group_of.get(part, part) for part in merged.get(level, [level])} for level in levels
        }
        if all(len(names) == 1 for names in groups.values()):
            codings.append(Coding(code, {level: names.pop() for level, names in groups.items()}))
    return tuple(codings)
