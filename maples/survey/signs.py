"""What a file shows of how its survey was run: whom it asked, and by which calendar."""

from collections.abc import Iterator, Mapping

import numpy as np

from maples.arrays import Floats
from maples.survey.preset import Preset
from maples.survey.selection import Selection
from maples.survey.table import Table

_LATEST_LIKELY_YEAR = 2045


def ever_married_marker(table: Table, preset: Preset) -> str:
    """In words, the preset's evidence that only ever-married persons were interviewed."""
    for name, codes in preset.ever_married.items():
        if name.lower() in table.cells and table[name].among(codes).any():
            return f"{table[name].name} is {codes[0]}"
    for name, limit in preset.ever_married_above.items():
        if name.lower() in table.cells and (table[name].numbers > limit).any():
            return f"{table[name].name} is above {limit}"
    return ""


def calendar_notes(table: Table, preset: Preset, interviewed: Floats) -> Iterator[str]:
    """For a survey that is read without `shift_months`."""
    for name, shifts in preset.calendars.items():
        if name.lower() not in table.cells:
            continue
        survey_name = str(table[name].cells.text[table[name].codes[0]])
        if shift := shifts.get(survey_name[:2].upper()):
            yield (
                f"By {table[name].name}, this survey may have its dates in its country's own calendar. Set "
                f"`shift_months: {shift}` (--shift-months) for Gregorian years, or `shift_months: 0` to keep "
                "them."
            )
            return
    if (year := int(np.median(interviewed) // 12)) > _LATEST_LIKELY_YEAR:
        yield (
            f"The interviews are dated {year}. If the survey has another calendar, set `shift_months`; "
            "otherwise check whether years are mapped as `cmc`."
        )


def factor_notes(selection: Selection, preset: Preset, numbers: Mapping[str, Floats]) -> Iterator[str]:
    """Where a preset's all-women factor, which is that of the whole survey, is applied to a part of it."""
    entry = selection.mapping.items.get("all_women_factor")
    if not (entry and entry.optional and (numbers.get("all_women_factor", np.ones(1)) > 1).any()):
        return
    naming_surveys = {name.lower() for name in preset.one_value_of}
    if parts := [name for name in selection.where if str(name).lower() not in naming_surveys]:
        yield (
            f"`where` keeps a part of the survey by '{parts[0]}', but '{entry.parts[0]}' is the all-women "
            "factor of the whole. If the file has one for that part, map it as `all_women_factor`."
        )
