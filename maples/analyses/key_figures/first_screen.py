"""What opens each PDF and the page: what people have lived, beside what today's rates imply."""

from collections.abc import Iterator, Mapping
from math import hypot, isnan
from pathlib import Path

import pandas as pd

from maples.analyses.fertility.result import ranges_in_words
from maples.analyses.key_figures.cells import Row, linked, scope, sexes_with_values, with_interval
from maples.analyses.key_figures.indicators import INDICATORS, PAIRS, Pair
from maples.analyses.key_figures.section import IN_FULL
from maples.notes.note import Note
from maples.options import ALL
from maples.report.section import MISSING, Cell, Part, Picture, Section, TextTable

_TITLE = "Key figures"
_INTRODUCTION = (
    "“Lived” is what really happened to the people of the ages shown. “At today’s rates” is what would "
    "happen to someone who spent a whole life at the pace of the years shown: it describes those years, not "
    "any real generation."
)
_SMALL_PRINT = (
    "The age by which half have had an event is the median age. A figure with * has a note under "
    f"“{IN_FULL}”, which has more figures too."
)
_ONLY_FOR_ONE_COUNTRY = ("cohort_median_age_union", "cohort_married")
"""The pairs for which a table of several countries has no room."""
_NONE = "The survey gives none. The description of the survey says why."
_ANY_UNION = ("key_figures.any_union", "cohorts.any_union")
_SAID_HERE = (*_ANY_UNION, "pooled.latest")
"""The kinds of notes that the first screen words itself."""

Figures = Mapping[str, Row]
"""Those of one country and sex that have a value, by indicator."""


def country_section(figures: pd.DataFrame, picture: Path) -> Section:
    """The first page of a country's PDF."""
    everyone = figures[figures["education"] == ALL]
    if not (by_sex := _by_sex(everyone)):
        return Section(_TITLE, ("The survey gives none.",), opening=True, on_page=False, empty=True)
    parts: tuple[Part, ...] = (
        _INTRODUCTION,
        *(_one_country(sex.capitalize(), own) for sex, own in by_sex.items()),
        *_partings_by_sex(by_sex),
        " ".join(_small_print({"here": everyone}, several=False)),
        Picture("By level of education at the interview.", picture),
    )
    return Section(_TITLE, parts, opening=True, on_page=False)


def page_section(figures: pd.DataFrame, labels: Mapping[str, str], pictures: Mapping[str, Path]) -> Section:
    """The first screen of the page. `pictures` are by sex."""
    everyone = figures[figures["education"] == ALL]
    synthetic = set(figures.loc[figures["synthetic"], "country"])
    names = {key: label + " (synthetic)" * (key in synthetic) for key, label in labels.items()}
    several = len(names) > 1
    parts = (_of_many if several else _of_one)(everyone, names, pictures)
    if not parts:
        return Section(_TITLE, (_NONE,), opening=True)
    countries = {name: everyone[everyone["country"] == key] for key, name in names.items()}
    introduction = " ".join([_INTRODUCTION, *_small_print(countries, several)])
    return Section(_TITLE, (introduction, *parts), opening=True)


def _of_one(everyone: pd.DataFrame, names: Mapping[str, str], pictures: Mapping[str, Path]) -> list[Part]:
    """The screen has room for two things side by side: the tables of both sexes, or one and its plot."""
    by_sex, (name,) = _by_sex(everyone), names.values()
    parts: list[Part] = [
        *_partings_by_sex(by_sex),
        *(_one_country(f"{sex.capitalize()}: {name}", own) for sex, own in by_sex.items()),
    ]
    return parts + [_picture(sex, pictures) for sex in by_sex if len(by_sex) == 1]


def _of_many(everyone: pd.DataFrame, names: Mapping[str, str], pictures: Mapping[str, Path]) -> list[Part]:
    parts: list[Part] = []
    for sex in sexes_with_values(everyone):
        own = everyone[everyone["sex"] == sex]
        shown = {key: found for key in names if (found := _shown(own[own["country"] == key], several=True))}
        if shown:
            partings = [note for key in shown for note in _partings(f"For {sex} in {names[key]}", shown[key])]
            parts += [*_said_once(partings), _many_countries(sex.capitalize(), shown, names)]
            parts.append(_picture(sex, pictures))
    return parts


def _picture(sex: str, pictures: Mapping[str, Path]) -> Picture:
    return Picture(f"{sex.capitalize()}, by level of education at the interview.", pictures[sex])


def _by_sex(everyone: pd.DataFrame) -> dict[str, Figures]:
    """Of one country, for each sex that has any."""
    by_sex = {sex: _shown(everyone[everyone["sex"] == sex]) for sex in sexes_with_values(everyone)}
    return {sex: own for sex, own in by_sex.items() if own}


def _partings_by_sex(by_sex: Mapping[str, Figures]) -> Iterator[str]:
    return _said_once([note for sex, own in by_sex.items() for note in _partings(f"For {sex}", own)])


def _shown(figures: pd.DataFrame, several: bool = False) -> Figures:
    pairs = [pair for pair in PAIRS if not (several and pair.lived in _ONLY_FOR_ONE_COUNTRY)]
    paired = [name for pair in pairs for name in (pair.lived, pair.implied)]
    rows = figures[figures["value"].notna() & figures["indicator"].isin(paired)].to_dict("records")
    # Where a marriage is any union, the figures of unions would only repeat those of marriages.
    repeats = [row for row in rows if row["indicator"].endswith("_union") and _has_note(row, _ANY_UNION)]
    return {row["indicator"]: row for row in rows if row not in repeats}


def _has_note(row: Row, kinds: tuple[str, ...]) -> bool:
    return any(getattr(note, "kind", "") in kinds for note in row["notes"])


def _mark(row: Row) -> str:
    return "*" * any(getattr(note, "kind", "") not in _SAID_HERE for note in row["notes"])


def _at_ages(row: Row) -> str:
    """A sum over only some ages is no total fertility rate, and names them."""
    return f", at ages {ranges_in_words(row['ages'])}" if row["ages"] else ""


def _term(row: Row) -> str:
    """What a demographer needs to recognise the figure, where the pair's label does not say it."""
    indicator = INDICATORS[row["indicator"]]
    if row["indicator"] == "tfr":
        return f" ({indicator.label.lower()})"
    return f" (at age {indicator.age})" if indicator.age else ""


def _one_country(caption: str, figures: Figures) -> TextTable:
    def cells(name: str) -> list[Cell]:
        if not (row := figures.get(name)):
            return [MISSING, ""]
        return [linked(with_interval(row) + _mark(row), row), scope(row) + (_at_ages(row) or _term(row))]

    given = [pair for pair in PAIRS if figures.keys() & {pair.lived, pair.implied}]
    rows = [[pair.label, *cells(pair.lived), *cells(pair.implied)] for pair in given]
    whom = f"By those, in {years}" if (years := _interview_years(figures)) else "By those"
    return TextTable.of_rows(caption, ["", "Lived", whom, "At today’s rates", "Of the years"], rows, left=1)


def _interview_years(figures: Figures) -> str:
    lived = (row for name, row in figures.items() if INDICATORS[name].is_lived)
    return next((ranges_in_words(row["years"]) for row in lived if row["years"]), "")


def _many_countries(caption: str, figures: Mapping[str, Figures], names: Mapping[str, str]) -> TextTable:
    """Two lines for each pair. The intervals are left to the plot."""

    def cell(row: Row | None) -> Cell:
        if row is None:
            return MISSING
        number = INDICATORS[row["indicator"]].number(row["value"])
        return linked(f"{number}{_mark(row)} ({scope(row)}{_at_ages(row)})", row)

    rows: list[list[Cell]] = []
    for pair in PAIRS:
        label = f"{pair.label}:"
        for kind, name in (("lived", pair.lived), ("at today’s rates", pair.implied)):
            if found := [own[name] for own in figures.values() if name in own]:
                term = "" if any(row["ages"] for row in found) else _term(found[0])
                rows.append([f"{label} {kind}{term}", *(cell(own.get(name)) for own in figures.values())])
                label = "…"

    def heading(key: str) -> str:
        return ", ".join(filter(None, [names[key], _interview_years(figures[key])]))

    return TextTable.of_rows(caption, ["", *map(heading, figures)], rows, left=1)


def _change(pair: Pair, figures: Figures) -> int:
    """1 if today's rates imply much later or fewer events, −1 for the opposite, and else 0."""
    if not {pair.lived, pair.implied} <= figures.keys():
        return 0
    lived, implied = figures[pair.lived], figures[pair.implied]
    change = implied["value"] - lived["value"]
    # Each one's margin on the side of the other. Without an interval, the change may be chance.
    margins = (
        (lived["upper"] - lived["value"], implied["value"] - implied["lower"])
        if change > 0
        else (lived["value"] - lived["lower"], implied["upper"] - implied["value"])
    )
    if isnan(chance := hypot(*margins)) or abs(change) < max(abs(pair.wide), chance):
        return 0
    return 1 if change * pair.wide > 0 else -1


def _partings(where: str, figures: Figures) -> list[Note]:
    """One line where the two kinds of figures part widely, on the direction in which more of them do."""
    later = [pair.changes[0] for pair in PAIRS if _change(pair, figures) > 0]
    earlier = [pair.changes[1] for pair in PAIRS if _change(pair, figures) < 0]
    if len(earlier) > len(later):
        return [Note("key_figures.earlier_or_more", where=where, changes=earlier)]
    return [Note("key_figures.later_or_fewer", where=where, changes=later)] if later else []


def _said_once(partings: list[Note]) -> Iterator[str]:
    """Those of several countries, with what they usually mean said once."""
    for kind in dict.fromkeys(note.kind for note in partings):
        *others, last = (note for note in partings if note.kind == kind)
        yield " ".join([*(Note("key_figures.parting", **note.facts) for note in others), last])


def _small_print(countries: Mapping[str, pd.DataFrame], several: bool) -> Iterator[str]:
    if not several:
        yield "In brackets is the range in which the true figure probably lies (95% interval)."
    given = {name: figures[figures["value"].notna()] for name, figures in countries.items()}
    for name, figures in given.items():
        where = f"In {name}" if several else "Here"
        if any(_has_note(row, _ANY_UNION) for row in figures.to_dict("records")):
            yield Note("key_figures.any_union_in", where=where)
        if surveys := [survey for survey in figures["survey"].unique() if survey]:
            yield Note("key_figures.latest", where=where, surveys=surveys)
    yield _SMALL_PRINT
