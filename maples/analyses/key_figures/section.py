"""All of a country's key figures, with their notes: what the first screen has no room for."""

from collections.abc import Iterator, Mapping

import pandas as pd

from maples.analyses.fertility.result import ranges_in_words
from maples.analyses.key_figures.cells import (
    SEXES_IN_ORDER,
    Row,
    linked,
    scope,
    sexes_with_values,
    with_interval,
)
from maples.analyses.key_figures.indicators import INDICATORS
from maples.notes.note import Note, is_not_asked, said_of
from maples.options import ALL
from maples.report.section import MISSING, Bullets, Cell, Heading, Link, Part, Section, TextTable

IN_FULL = "Key figures in full"
_INTRODUCTION = (
    "Figures with an age describe the people who were that old at the interview. Those with years describe "
    "a period, not any real cohort: a life lived under the rates of those years. After each figure comes its "
    "95% interval, and each leads to what it rests on."
)


def full_section(figures: pd.DataFrame) -> Section:
    """For one country: the figures of everyone, and then those by education."""
    # Where a marriage is any union, the figures of unions would only repeat those of marriages.
    any_union = figures["notes"].map(lambda notes: any(map(_is_on_any_union, notes))).astype(bool)
    repeated = figures.loc[any_union & figures["indicator"].str.endswith("_union"), "indicator"]
    figures = figures[~figures["indicator"].isin(repeated)]
    everyone = figures[figures["education"] == ALL]
    parts: list[Part] = []
    if everyone["value"].notna().any():
        sexes = {sex: sex.capitalize() for sex in SEXES_IN_ORDER}
        parts += [_INTRODUCTION, *_tables("", everyone, "sex", sexes)]
    if not parts and figures["value"].isna().all():
        return Section(IN_FULL, tuple(_notes(everyone)), empty=True)
    return Section(IN_FULL, (*parts, *_bullets("Notes", everyone), *_by_education(figures)), appendix=True)


def _is_on_any_union(note: str) -> bool:
    return getattr(note, "kind", "").endswith(".any_union")


def _by_education(figures: pd.DataFrame) -> Iterator[Part]:
    by_level = figures[figures["education"] != ALL]
    if by_level["value"].isna().all():
        yield "There are no figures by education: the survey lacks it, or has too few events by level."
        return
    levels = {
        level: Note("report.level_heading", "EDU", level=level) for level in by_level["education"].unique()
    }
    yield Heading("Key figures by education")
    yield (
        "Education is that at the interview, so in the figures of a period the young count in a lower level "
        "than they may reach."
    )
    for sex in sexes_with_values(by_level):
        yield from _tables(f", {sex}", by_level[by_level["sex"] == sex], "education", levels)
    # What holds for everyone was said with the key figures of everyone.
    everyone = figures[figures["education"] == ALL].set_index(["sex", "indicator"])["notes"]
    own_notes = [
        [note for note in row["notes"] if note not in everyone[row["sex"], row["indicator"]]]
        for row in by_level.to_dict("records")
    ]
    yield from _bullets("Notes by education", by_level.assign(notes=own_notes))


def _tables(
    whose: str, figures: pd.DataFrame, across: str, headings: Mapping[str, str]
) -> Iterator[TextTable]:
    lived = figures["indicator"].isin([name for name, each in INDICATORS.items() if each.is_lived])
    for caption, own in (
        ("What people have lived", figures[lived]),
        ("What today’s rates imply", figures[~lived]),
    ):
        if own["value"].notna().any():
            yield _table(caption + whose, own, across, headings)


def _table(caption: str, figures: pd.DataFrame, across: str, headings: Mapping[str, str]) -> TextTable:
    """A row for each indicator and a column for each value of `across`, as far as they have any figure."""
    known = figures[figures["value"].notna()].to_dict("records")
    columns = [key for key in headings if any(row[across] == key for row in known)]
    rows: list[list[Cell]] = []
    for name, indicator in INDICATORS.items():
        own = [row for row in known if row["indicator"] == name]
        # The row's label names the ages of its sums if they all have the same, and otherwise each cell does.
        ages = [row["ages"] for row in own]
        ages_differ = len(set(ages)) > 1
        # Likewise with whom, or which years, the figures describe.
        scopes = {scope(row) for row in own}
        if cells := {row[across]: _cell(row, ages_differ, len(scopes) > 1) for row in own}:
            label = indicator.label if ages_differ else indicator.title(ages)
            shared = scopes.pop() if len(scopes) == 1 else ""
            rows.append(
                [
                    f"{label} ({shared})" if shared else label,
                    *(cells.get(key, MISSING) for key in columns),
                ]
            )
    return TextTable.of_rows(caption, ["Figure", *(headings[key] for key in columns)], rows, left=1)


def _cell(row: Row, with_ages: bool, with_scope: bool) -> Link:
    text = with_interval(row)
    if with_ages and row["ages"]:
        text += f" at ages {ranges_in_words(row['ages'])}"
    return linked(f"{text}, {scope(row)}" if with_scope else text, row)


def _bullets(caption: str, figures: pd.DataFrame) -> list[Bullets]:
    items = list(_notes(figures))
    return [Bullets(caption, items)] if items else []


def _notes(figures: pd.DataFrame) -> Iterator[str]:
    """Each of one country's notes, after the figures and the people that it is about."""
    given = figures[figures["value"].notna()]
    yield from _not_asked(figures)
    for (note, is_empty), of_people in _figures_by_note(figures).items():
        for names, sexes, levels in _alike(of_people):
            said = said_of(note, sexes)
            if len(names) == figures["indicator"].nunique() > 2 and levels == (ALL,) and is_empty:
                yield said
                continue
            people = [
                Note("report.level", "EDU", level=values)
                for column, values in (("sex", sexes), ("education", levels))
                if not set(given[column]) <= set(values)
            ]
            own = given[given["sex"].isin(sexes) & given["education"].isin(levels)]
            subject = ", ".join(
                INDICATORS[name].in_a_sentence(own.loc[own["indicator"] == name, "ages"]) for name in names
            )
            if not is_empty and set(own["indicator"]) <= set(names) and len(names) > 2:
                subject = "all figures"
            which = Note("key_figures.of_people", figures=subject, people=people) if people else subject
            yield Note(
                "key_figures.no_figure" if is_empty else "key_figures.on_figures", figures=which, note=said
            )


def _not_asked(figures: pd.DataFrame) -> Iterator[Note]:
    """One line for all the figures whose dates the survey lacks. A sex that it lacks needs none."""
    by_sex: dict[str, dict[str, None]] = {}
    sexes = sexes_with_values(figures) or SEXES_IN_ORDER
    for row in figures[figures["sex"].isin(sexes)].to_dict("records"):
        if any(map(is_not_asked, row["notes"])):
            name = INDICATORS[row["indicator"]].in_a_sentence(figures["ages"].iloc[:0])
            by_sex.setdefault(row["sex"], {})[name] = None
    if len(by_sex) == len(sexes) and len(set(map(tuple, by_sex.values()))) == 1:
        yield Note("report.not_asked", figures=list(by_sex[sexes[0]]))
    else:
        yield from (Note("report.not_asked_of", sex=sex, figures=list(own)) for sex, own in by_sex.items())


def _figures_by_note(figures: pd.DataFrame) -> dict[tuple[str, bool], dict[tuple[str, str], list[str]]]:
    """For each note, and whether its figures are empty: their indicators, by sex and level of education."""
    found: dict[tuple[str, bool], dict[tuple[str, str], list[str]]] = {}
    for row in figures.to_dict("records"):
        for note in row["notes"]:
            if is_not_asked(note) or _is_on_any_union(note):
                continue  # `_not_asked` has the first, and the first screen the second
            of_people = found.setdefault((said_of(note, SEXES_IN_ORDER), pd.isna(row["value"])), {})
            of_people.setdefault((row["sex"], row["education"]), []).append(row["indicator"])
    return found


def _alike(of_people: Mapping[tuple[str, str], list[str]]) -> Iterator[tuple[tuple[str, ...], ...]]:
    """Indicators, sexes and levels, in sets within which a note holds for every combination."""
    levels: dict[tuple[tuple[str, ...], str], list[str]] = {}
    for (sex, level), names in of_people.items():
        levels.setdefault((tuple(names), sex), []).append(level)
    sexes: dict[tuple[tuple[str, ...], tuple[str, ...]], list[str]] = {}
    for (indicators, sex), own in levels.items():
        sexes.setdefault((indicators, tuple(own)), []).append(sex)
    for (indicators, shared_levels), own in sexes.items():
        yield indicators, tuple(own), shared_levels
