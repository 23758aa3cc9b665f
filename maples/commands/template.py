"""A `columns` block to fill in, for a file that is not in the standard layout and that no preset fits."""

import json
import re
from collections.abc import Sequence

from maples.notes.labels import DATES
from maples.survey.files.cells import NO_HEADER, Source
from maples.survey.layout import STANDARD_DATES
from maples.survey.mapping.resolve import UnmappedError

_TEMPLATE = """\
columns:
  id: {id}  # remove this line if there is none
  weight: {weight}  # remove this line if there is none
  sex: {{column: {sex}, levels: {{men: [1], women: [2]}}}}  # or {{constant: women}}
  edu: {{column: {edu}, levels: {{primary: [1], lower_secondary: [2], upper_secondary: [3], tertiary: [4]}}}}
  birth: {{year: {birth}, month: COLUMN}}  # or cmc, date, decimal or age in place of year and month
  int: {{year: {int}, month: COLUMN}}
  # Keep the dates that the survey has. `never`: codes for "did not happen". `unknown`: it did, date unknown.
"""
_GUESSES = {
    "id": r"(case|resp|p|pers|person)?_?(id|idno)",
    # The ESS's pweight is a country's size, and the same for all its rows.
    "weight": r"pspwght|(?!pweight$).*(weight|wgt|wght).*|wt",
    "sex": r"sex|gender|gndr",
    "edu": r"edu.*|.*isced.*|school.*",
    "birth": r"(y|yr|year)_?(birth|born|brn)|(birth|born)_?(y|yr|year)",
    "int": r"(y|yr|year)_?int.*|int.*_?(y|yr|year)",
}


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


def columns_template(names: Sequence[str]) -> str:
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
