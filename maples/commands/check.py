"""`maples check`: what a file holds, what fails which check, and which transitions it supports."""

import json
import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from maples.episodes.definitions import BUILT_IN, Transition
from maples.episodes.extras import Extras
from maples.options import DEFAULT_SEED, SEXES
from maples.report.findings import DATES, survey_facts
from maples.report.palette import SYNTHETIC
from maples.survey.checks import MEANINGS
from maples.survey.dates import FIRST_YEAR, LAST_YEAR
from maples.survey.files.formats import open_source
from maples.survey.layout import STANDARD_DATES
from maples.survey.mapping import UnmappedError, expected_names, fitting_presets
from maples.survey.read import Cases, SurveySource, read_with_cases
from maples.survey.selection import open_table
from maples.survey.settings import check_settings, presets
from maples.survey.survey import Survey

_TEMPLATE = """\
columns:
  id: {id}
  weight: {weight}  # remove this line if there is none
  sex: {{column: {sex}, levels: {{men: [1], women: [2]}}}}  # or {{constant: women}}
  edu: {{column: {edu}, levels: {{primary: [1], lower_secondary: [2], upper_secondary: [3], tertiary: [4]}}}}
  birth: {{year: {birth}, month: COLUMN}}  # or cmc, date, decimal or age in place of year and month
  int: {{year: {int}, month: COLUMN}}
  # Keep the dates that the survey has. `never`: codes for "did not happen". `unknown`: it did, date unknown.
"""
_GUESSES = {
    "id": r"(case|resp|p|pers|person)?_?(id|idno)",
    "weight": r".*(weight|wgt|wght).*|wt",
    "sex": r"sex|gender|gndr",
    "edu": r"edu.*|.*isced.*|school.*",
    "birth": r"(y|yr|year)_?(birth|born|brn)|(birth|born)_?(y|yr|year)",
    "int": r"(y|yr|year)_?int.*|int.*_?(y|yr|year)",
}


def check_survey(
    source: SurveySource,
    *,
    ids: bool = False,
    transitions: Sequence[Transition] | None = None,
    seed: int = DEFAULT_SEED,
    **settings: Any,
) -> str:
    """The text of `maples check`. With `ids` it lists who fails each check, and must not be shared.

    `settings` are `unknown`, `preset`, `columns`, `where` and `earliest_age`, as for `read_survey`.
    """
    transitions = list(BUILT_IN.transitions.values()) if transitions is None else transitions
    extras = Extras.of(transitions)
    try:
        survey, cases = read_with_cases(source, settings, seed, **extras.keywords)
    except UnmappedError as error:
        names = open_source(source, expected_names({})).names
        standard = {f"y{date}" for date in ("birth", "int", *STANDARD_DATES)}
        if settings.get("columns") or len(standard.intersection(map(str.lower, names))) >= 2:
            raise UnmappedError(f"{error}\n\n{_template(names)}") from None
        return _how_to_map(source)
    parts = [
        [SYNTHETIC] * survey.synthetic + [f"{name}: {fact}" for name, fact in survey_facts(survey.about)],
        ["Dates", _table(_dates(survey), "date sex years usable never unusable")],
        ["Codes", *_codes(source, settings, survey, extras)],
        ["Checks", *_checks(survey), *survey.about["notes"]],
        ["Transitions", _table(_supported(survey, transitions), "transition label men women")],
        list(_who(cases)) if ids else [],
    ]
    return "\n\n".join("\n".join(part) for part in parts if part) + "\n"


def _table(rows: Iterator[Sequence[Any]], header: str) -> str:
    cells = [header.split(), *([f"{c:,}" if isinstance(c, int) else str(c) for c in row] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return "\n".join("  " + "  ".join(map(str.ljust, row, widths)).rstrip() for row in cells)


def _dates(survey: Survey) -> Iterator[Sequence[Any]]:
    for name, months in survey.dates.items():
        for sex, code in SEXES.items():
            if name in survey.collected[sex]:
                own = months[survey.persons["sex"].to_numpy() == code]
                years = own[np.isfinite(own)] // 12
                span = f"{years.min():.0f}–{years.max():.0f}" if len(years) else ""
                title = f"{name} ({DATES[name]})" if name in DATES else name
                yield title, sex, span, len(years), int(np.isinf(own).sum()), int(np.isnan(own).sum())


def _codes(
    source: SurveySource, settings: Mapping[str, Any], survey: Survey, extras: Extras
) -> Iterator[str]:
    """The levels of the fixed columns, and the values in columns of years that are no years."""
    for name, column in survey.columns.items():
        for sex, code in SEXES.items():
            counts = pd.Series(column[survey.persons["sex"].to_numpy() == code]).value_counts(sort=False)
            if counts.any():
                yield f"  {name}, {sex}: " + ", ".join(f"{level} {n:,}" for level, n in counts[:30].items())
    table, mapping = open_table(source, check_settings(settings), extras.dates, extras.columns)
    for name, entry in mapping.items():
        if "year" in entry:
            column = table[entry["year"]]
            coded = ~column.empty & ~((column.numbers >= FIRST_YEAR) & (column.numbers <= LAST_YEAR))
            values, counts = np.unique(column.codes[coded], return_counts=True)
            listed = [f"{column.shown(value)} {n:,}" for value, n in zip(values[:12], counts, strict=False)]
            if listed:
                yield f"  {name}, column {column.name}: {', '.join(listed)}"


def _checks(survey: Survey) -> Iterator[str]:
    for check, rows in survey.checks.groupby("check", sort=False):
        yield f"  {check}: {MEANINGS[check]}"
        for sex, of_sex in rows.groupby("sex"):
            counted = of_sex["date"] + " " + of_sex["cases"].map("{:,}".format)
            yield f"    {sex}: {', '.join(of_sex['date'] if check == 'not_collected' else counted)}"


def _supported(survey: Survey, transitions: Sequence[Transition]) -> Iterator[Sequence[Any]]:
    def status(transition: Transition, collected: frozenset[str]) -> str:
        if not collected:
            return "not surveyed"
        missing = transition.missing(collected)
        return f"not collected ({', '.join(missing)})" if missing else "supported"

    for transition in transitions:
        yield transition.name, transition.label, *(status(transition, survey.collected[sex]) for sex in SEXES)


def _who(cases: Cases) -> Iterator[str]:
    yield "Who (confidential)"
    for (check, date, sex), ids in cases.items():
        if len(ids) and check not in ("not_collected", "months_drawn"):
            yield f"  {check}, {date}, {sex}: {', '.join(sorted(ids, key=lambda text: (len(text), text)))}"


def _how_to_map(source: SurveySource) -> str:
    opened = open_source(source, expected_names({}))
    if fits := fitting_presets(opened):
        return (
            f"{opened.file} is not in the standard layout, but the preset {fits[0]} fits it "
            f"({presets()[fits[0]]['description']}).\nCheck it again with `--preset {fits[0]}`, and put this "
            f"under its country in config.yaml:\n\npreset: {fits[0]}\n"
        )
    words = [name for name in opened.names if name[:1].isalpha()]
    if len(words) < len(opened.names) / 2 or len(words) < 3:
        raise UnmappedError(f"{opened.file} has no header that names its columns. Add one as the first row.")
    more = f", and {len(words) - 200:,} more" if len(words) > 200 else ""
    return (
        f"{opened.file} is not in the standard layout, and no preset fits it.\n"
        f"It has these columns: {', '.join(words[:200])}{more}.\n"
        "Fill in this block, put it under the country in config.yaml, and run `maples check --country NAME`."
        f"\n\n{_template(words)}"
    )


def _template(names: Sequence[str]) -> str:
    def guess(pattern: str) -> str:
        found = next((name for name in names if re.fullmatch(pattern, name, re.IGNORECASE)), "COLUMN")
        return found if found.isidentifier() else json.dumps(found, ensure_ascii=False)

    dates = [
        f"  {date}: {{year: COLUMN, month: COLUMN, never: [], unknown: []}}  # {DATES[date]}"
        for date in STANDARD_DATES
        if date not in ("marr3", "diss2", "partn3", "diss3")
    ]
    return (
        _TEMPLATE.format(**{key: guess(pattern) for key, pattern in _GUESSES.items()})
        + "\n".join(dates)
        + "\n"
    )
