"""The key figures in the reports: they open each PDF and the page."""

import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from maples.analyses.everyone import ALL
from maples.analyses.fertility.periods import period_in_words
from maples.analyses.fertility.result import Fertility
from maples.analyses.key_figures.indicators import INDICATORS
from maples.analyses.life_tables.indicators import ANY_UNION, UNION_FROM_BIRTH
from maples.analyses.life_tables.result import LifeTables
from maples.analyses.profiles.report.links import profile_link
from maples.report import words
from maples.report.findings import DATES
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
    levels = {level: words.level("EDU", level).capitalize() for level in by_level["education"].unique()}
    parts: list[Part] = [
        "Education is that at the interview, so the young count in a lower level than they may reach."
    ]
    for sex in _sexes_with_values(by_level):
        parts.append(_table(sex.capitalize(), by_level[by_level["sex"] == sex], "education", levels))
    # What holds for everyone was said with the key figures of everyone.
    everyone = figures[figures["education"] == ALL].set_index(["sex", "indicator"])["note"]
    own_notes = [
        row["note"].removeprefix(everyone[row["sex"], row["indicator"]]).strip()
        for row in by_level.to_dict("records")
    ]
    return Section(title, (*parts, *_bullets("Notes", by_level.assign(note=own_notes))))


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
    cells = {(row["indicator"], row[across]): _cell(row) for row in known.to_dict("records")}
    columns = [key for key in headings if key in set(known[across])]
    rows: list[list[Cell]] = [
        [indicator.label, *(cells.get((name, key), words.MISSING) for key in columns)]
        for name, indicator in INDICATORS.items()
        if name in set(known["indicator"])
    ]
    return TextTable.of_rows(caption, ["Figure", *(headings[key] for key in columns)], rows, left=1)


def _cell(row: Mapping[Any, Any]) -> Link:
    indicator = INDICATORS[row["indicator"]]
    text = indicator.number(row["value"])
    if pd.notna(row["lower"]):
        upper = indicator.number(row["upper"]) if pd.notna(row["upper"]) else "?"
        text += f" ({indicator.number(row['lower'])}–{upper})"
    if indicator.kind == "fertility":
        return Link(text, row["country"], "fertility")
    if UNION_FROM_BIRTH in row["note"]:  # no profile shows these rates
        return Link(text, row["country"], "life_tables")
    is_marriage = indicator.column == "union" and ANY_UNION in row["note"]
    transition = "TR1" if is_marriage else indicator.transitions[0]
    covariate = None if row["education"] == ALL else "EDU"
    return profile_link(text, row["country"], transition, row["sex"], covariate=covariate)


def _bullets(caption: str, figures: pd.DataFrame) -> list[Bullets]:
    items = list(_notes(figures))
    return [Bullets(caption, items)] if items else []


def _notes(figures: pd.DataFrame) -> Iterator[str]:
    """Each of one country's notes once, after the figures and the people that it is about."""
    given, noted = figures[figures["value"].notna()], figures[figures["note"] != ""]
    # The bullet names the sex, so that what holds for both is said once.
    for_either_sex = noted["note"].str.replace(r" for (wo)?men\.", ".", regex=True)
    for (note, is_empty), rows in noted.groupby([for_either_sex, noted["value"].isna()], sort=False):
        names = [INDICATORS[name].in_a_sentence for name in rows["indicator"].unique()]
        if len(names) == len(INDICATORS):
            yield " ".join(rows["note"].unique())
            continue
        people = [
            ", ".join(words.level("EDU", value) for value in rows[column].unique())
            for column in ("sex", "education")
            if not set(given[column]) <= set(rows[column])
        ]
        subject = ", ".join(names) + (f" ({'; '.join(people)})" if people else "")
        said = re.sub(r"(?<=did not collect )\w+( or \w+)*(?=\.)", _dates_in_words, note)
        yield f"No figure for {subject}: {said}" if is_empty else f"{subject.capitalize()}: {said}"


def _dates_in_words(names: re.Match[str]) -> str:
    """`exit or partn` as `the date of leaving home or first union`."""
    return "the date of " + " or ".join(DATES.get(name, name) for name in names[0].split(" or "))
