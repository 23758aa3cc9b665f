"""A `columns` block to fill in, for a file that is not in the standard layout and that no preset fits."""

import json
import re

from maples.notes.labels import DATES
from maples.survey.checks.weights import BODY_WEIGHT
from maples.survey.files.cells import NO_HEADER, Source
from maples.survey.layout import STANDARD_DATES
from maples.survey.mapping.resolve import UnmappedError

_TEMPLATE = """\
columns:
  id: {id}  # remove this line if there is none
  weight: {weight}  # the sampling weight; remove this line if there is none
  sex: {{column: {sex}, levels: {{men: [1], women: [2]}}}}  # or {{constant: women}}
  edu: {{column: {edu}, levels: {{primary: [1], lower_secondary: [2], upper_secondary: [3], tertiary: [4]}}}}
  birth: {{year: {birth}, month: COLUMN}}  # or cmc, date, decimal, age, or {{decimal: COLUMN, since: 1900}}
  int: {{year: {int}, month: COLUMN}}
  # Keep the dates that the survey has. `never`: codes for "did not happen". `unknown`: it did, date unknown.
"""
_GUESSES = {
    "id": r"(case|resp|p|pers|person)?_?(id|idno)",
    "sex": r"sex|gender|gndr",
    "edu": r"edu.*|.*isced.*|school.*",
    "birth": r"(y|yr|year)_?(birth|born|brn)|(birth|born)_?(y|yr|year)",
    "int": r"(y|yr|year)_?int.*|int.*_?(y|yr|year)",
}
_WEIGHT_BY_NAME = re.compile(
    r"(?i)weight|[da]n?weight|(psp|samp(le|ling)?|final|fin|per(s|son)?|ind|design|survey|svy|post|wm|mn)_?"
    r"(weight|wght|wgt|wt)s?|(weight|wght|wgt|wt)_?(final|samp(le|ling)?|per(s|son)?|ind)"
    r"|wgh?t(q?[0-9][0-9_q]*)?"
)
_WEIGHT_BY_LABEL = re.compile(
    r"(?i)\b(sampl\w+|survey|design|final|post.?stratif\w+|calibrat\w+|person(al|.level)?|individual|analy[st]\w+"
    r"|cross.?sectional|probability|expansion)\b[\w ,()-]{0,40}\bweight|weighting factor|expansion factor"
    r"|factor de expansi|pond[eé]ra|gewichtung|hochrechnung"
)
# The ESS's pweight is a country's size, and the same for all its rows.
_NOT_OF_PERSONS = re.compile(r"(?i)household|replicate|bootstrap|couple|population size")
_PLAIN_WEIGHT = re.compile(r"(?i)(weight|wgh?t)[0-9]?( variable| factor)?")
_ASKED_OF_THE_BODY = re.compile(r"(?i)(ideal|desired|current|usual|reported|lose) weight|weight (loss|gain)")
_FINAL = re.compile(r"(?i)final|post.?stratif|pspwght|calibrat")


def how_to_map(opened: Source) -> str:
    words = [name for name in opened.names if name[:1].isalpha()]
    if not opened.has_header or len(words) < 3:
        raise UnmappedError(f"{opened.file} has no header. {NO_HEADER}")
    more = f", and {len(words) - 200:,} more" if len(words) > 200 else ""
    return (
        f"{opened.file} is not in the standard layout, and no preset fits it.\n"
        f"It has these columns: {', '.join(words[:200])}{more}.\n"
        "Fill in this block, put it under the country in config.yaml, and run `maples check --country NAME`."
        "\n\n"
    )


def _is_weight_by_name(name: str, opened: Source) -> bool:
    """A plain "weight" does not say so beside a height, nor under a label that says something else."""
    if not _PLAIN_WEIGHT.fullmatch(name):
        return bool(_WEIGHT_BY_NAME.fullmatch(name))
    label = opened.descriptions.get(name, "").strip() or name
    return bool(_PLAIN_WEIGHT.fullmatch(label)) and opened.lower_names.isdisjoint(["height", "hgt", "hght"])


def proposed_weight(opened: Source) -> str | None:
    """A column whose name or label says that it is a sampling weight. A final one goes before the others."""
    said = {name: f"{name} {opened.descriptions.get(name, '')}" for name in opened.names}
    weights = [
        name
        for name, words in said.items()
        if (_is_weight_by_name(name, opened) or _WEIGHT_BY_LABEL.search(words))
        and not any(other.search(words) for other in (BODY_WEIGHT, _ASKED_OF_THE_BODY, _NOT_OF_PERSONS))
    ]
    # A bare "weight" may yet be the body's, so it comes last.
    return min(
        weights, key=lambda name: (not _FINAL.search(said[name]), name.lower() == "weight"), default=None
    )


def columns_template(opened: Source) -> str:
    def guess(pattern: str) -> str | None:
        return next((name for name in opened.names if re.fullmatch(pattern, name, re.IGNORECASE)), None)

    def written(found: str | None) -> str:
        found = found or "COLUMN"
        return found if found.isidentifier() else json.dumps(found, ensure_ascii=False)

    dates = [
        f"  {date}: {{year: COLUMN, month: COLUMN, never: [], unknown: []}}  # {DATES[date]}"
        for date in STANDARD_DATES
        if date not in ("marr3", "diss2", "partn3", "diss3")
    ]
    found = {key: guess(pattern) for key, pattern in _GUESSES.items()} | {"weight": proposed_weight(opened)}
    return _TEMPLATE.format(**{key: written(name) for key, name in found.items()}) + "\n".join(dates) + "\n"
