"""The key figures in the reports: they open each PDF and the page."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from maples.analyses.fertility.result import Fertility, period_in_words, ranges_in_words
from maples.analyses.key_figures.indicators import INDICATORS
from maples.analyses.life_tables.result import LifeTables
from maples.multistate.states import FIRST_UNION
from maples.notes.labels import level_label
from maples.notes.note import Note
from maples.options import ALL
from maples.report import words
from maples.report.section import Bullets, Cell, Link, Part, Picture, Section, TextTable

_TITLE = "Key figures"
_SEXES = ("women", "men")
_OF_A_PERIOD = (
    "These figures describe a period, not any real cohort: a life lived under the rates of the years before "
    "the survey. In brackets are 95% intervals. Each figure leads to the rates behind it."
)


def country_section(figures: pd.DataFrame, picture: Path, periods: str = "") -> Section:
    """The first page of a country's PDF. `periods` says which years its rates are of."""
    everyone = figures[figures["education"] == ALL]
    parts: list[Part] = []
    if everyone["value"].notna().any():
        table = _table("All levels of education", everyone, "sex", {sex: sex.capitalize() for sex in _SEXES})
        parts += [
            f"{_OF_A_PERIOD} {periods}".strip(),
            table,
            Picture("By level of education at the interview.", picture),
        ]
    return Section(_TITLE, (*parts, *_bullets("Notes", everyone)), opening=True, on_page=False)


def periods_in_words(tables: LifeTables, fertility: Fertility) -> str:
    periods = []
    if recent := [name for name in fertility.table["period"].unique() if name.startswith("1-")]:
        periods.append(f"Fertility rates are those of {period_in_words(recent[0])}.")
    if windows := sorted({each.wl for each in tables.basis if each.rates != "none"}):
        years = f"{windows[0]}- to {windows[-1]}" if len(windows) > 1 else windows[0]
        ends = " or ".join(map(str, sorted({each.until for each in tables.basis if each.until})))
        periods.append(f"The life tables rest on {years}-year windows{f', up to {ends}' if ends else ''}.")
    return " ".join(periods)


def education_section(figures: pd.DataFrame) -> Section:
    """The numbers behind a country's dot plot."""
    title, by_level = f"{_TITLE} by education", figures[figures["education"] != ALL]
    if by_level["value"].isna().all():
        return Section(title, ("There are none: the survey has no education, or too few events by level.",))
    levels = {level: level_label("EDU", level).capitalize() for level in by_level["education"].unique()}
    parts: list[Part] = [
        "Education is that at the interview, so the young count in a lower level than they may reach."
    ]
    for sex in _sexes_with_values(by_level):
        parts.append(_table(sex.capitalize(), by_level[by_level["sex"] == sex], "education", levels))
    # What holds for everyone was said with the key figures of everyone.
    everyone = figures[figures["education"] == ALL].set_index(["sex", "indicator"])["notes"]
    own_notes = [
        [note for note in row["notes"] if note not in everyone[row["sex"], row["indicator"]]]
        for row in by_level.to_dict("records")
    ]
    return Section(title, (*parts, *_bullets("Notes", by_level.assign(notes=own_notes))))


def page_section(figures: pd.DataFrame, labels: Mapping[str, str], pictures: Mapping[str, Path]) -> Section:
    """The first screen of the page. `pictures` are by sex."""
    everyone = figures[figures["education"] == ALL]
    synthetic = set(figures.loc[figures["synthetic"], "country"])
    names = {key: label + " (synthetic)" * (key in synthetic) for key, label in labels.items()}
    parts: list[Part] = [_OF_A_PERIOD] if everyone["value"].notna().any() else []
    for sex in _sexes_with_values(everyone):
        parts += [
            _table(sex.capitalize(), everyone[everyone["sex"] == sex], "country", names),
            Picture(f"{sex.capitalize()}, by level of education at the interview.", pictures[sex]),
        ]
    for key, name in names.items():
        parts += _bullets(f"Notes on {name}", everyone[everyone["country"] == key])
    return Section(_TITLE, tuple(parts), opening=True)


def _sexes_with_values(figures: pd.DataFrame) -> list[str]:
    return [sex for sex in _SEXES if figures.loc[figures["sex"] == sex, "value"].notna().any()]


def _table(caption: str, figures: pd.DataFrame, across: str, headings: Mapping[str, str]) -> TextTable:
    """A row for each indicator and a column for each value of `across`, as far as they have any figure."""
    known = figures[figures["value"].notna()]
    columns = [key for key in headings if key in set(known[across])]
    rows: list[list[Cell]] = []
    for name, indicator in INDICATORS.items():
        own = known[known["indicator"] == name]
        # The row's label names the ages of its sums if they all have the same, and otherwise each cell does.
        ages_differ = own["ages"].nunique() > 1
        if cells := {row[across]: _cell(row, ages_differ) for row in own.to_dict("records")}:
            label = indicator.label if ages_differ else indicator.title(own["ages"])
            rows.append([label, *(cells.get(key, words.MISSING) for key in columns)])
    return TextTable.of_rows(caption, ["Figure", *(headings[key] for key in columns)], rows, left=1)


def _cell(row: Mapping[Any, Any], with_ages: bool) -> Link:
    indicator = INDICATORS[row["indicator"]]
    text = indicator.number(row["value"])
    if pd.notna(row["lower"]):
        upper = indicator.number(row["upper"]) if pd.notna(row["upper"]) else "?"
        text += f" ({indicator.number(row['lower'])}–{upper})"
    if with_ages and row["ages"]:
        text += f" at ages {ranges_in_words(row['ages'])}"
    if indicator.kind == "fertility":
        return Link(text, row["country"], "fertility")
    if row["transition"] == FIRST_UNION:  # no profile shows these rates
        return Link(text, row["country"], "life_tables")
    curves = {} if row["education"] == ALL else {"covariate": "EDU"}
    return Link(
        text, row["country"], "profiles", {"transition": row["transition"], "sex": row["sex"], **curves}
    )


def _bullets(caption: str, figures: pd.DataFrame) -> list[Bullets]:
    items = list(_notes(figures))
    return [Bullets(caption, items)] if items else []


def _notes(figures: pd.DataFrame) -> Iterator[str]:
    """Each of one country's notes, after the figures and the people that it is about."""
    given = figures[figures["value"].notna()]
    for (note, is_empty), of_people in _figures_by_note(figures).items():
        for names, sexes, levels in _alike(of_people):
            said = _said_of(note, sexes)
            if len(names) == len(INDICATORS) and levels == (ALL,) and is_empty:
                yield said
                continue
            people = [
                ", ".join(level_label("EDU", value) for value in values)
                for column, values in (("sex", sexes), ("education", levels))
                if not set(given[column]) <= set(values)
            ]
            who = f" ({'; '.join(people)})" if people else ""
            own = given[given["sex"].isin(sexes) & given["education"].isin(levels)]
            subject = ", ".join(
                INDICATORS[name].in_a_sentence(own.loc[own["indicator"] == name, "ages"]) for name in names
            )
            if is_empty:
                yield f"No figure for {subject}{who}: {said}"
            else:
                is_all = set(own["indicator"]) <= set(names)
                yield f"{'All figures' if is_all and len(names) > 2 else subject.capitalize()}{who}: {said}"


def _figures_by_note(figures: pd.DataFrame) -> dict[tuple[str, bool], dict[tuple[str, str], list[str]]]:
    """For each note, and whether its figures are empty: their indicators, by sex and level of education."""
    found: dict[tuple[str, bool], dict[tuple[str, str], list[str]]] = {}
    for row in figures.to_dict("records"):
        for note in row["notes"]:
            of_people = found.setdefault((_said_of(note, _SEXES), pd.isna(row["value"])), {})
            of_people.setdefault((row["sex"], row["education"]), []).append(row["indicator"])
    return found


def _said_of(note: str, sexes: Sequence[str]) -> str:
    """The same note about these sexes, so that what holds for both is said once."""
    if isinstance(note, Note) and "sex" in note.facts:
        return Note(note.kind, note.subject, **{**note.facts, "sex": list(sexes)})
    return note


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
