"""The settings by which a survey is read: their check, and the further files that they name.

The survey is not opened. The Snakefile imports this: no numerical library here.
"""

import datetime
import os
from collections.abc import Collection, Mapping, Sequence
from difflib import get_close_matches
from pathlib import Path
from typing import Any, TypedDict, cast

from maples.errors import MaplesError, suggest
from maples.names import local_path
from maples.schema import place, validate
from maples.survey.files.date_text import parse_date
from maples.survey.files.location import file_on_disk
from maples.survey.layout import (
    DEATHS,
    PLAIN_COLUMNS,
    STANDARD_DATES,
    births_among,
    is_standard,
    standard_name,
)
from maples.survey.preset import Columns

DATE_KINDS = ("year", "cmc", "date", "decimal", "months", "age", "exact_age")
UNION_PARTS = ("start", "marriage", "end", "divorce")
READING_KEYWORDS = (
    *("unknown", "preset", "columns", "where", "earliest_age", "seed"),
    *("dictionary", "linked", "sample", "shift_months", "min_respondents"),
)
_KNOWN = (*PLAIN_COLUMNS, "birth", "int", "births", "unions", *STANDARD_DATES)


class LinkedFile(TypedDict, total=False):
    survey: Any
    """A path or a DataFrame."""
    dictionary: str


class ReadingSettings(TypedDict, total=False):
    """The keys of survey.schema.yaml, checked and in their standard spelling."""

    unknown: Any
    earliest_age: float
    preset: str
    where: Mapping[str, Any] | None
    columns: Columns | None
    dictionary: str
    linked: Mapping[str, LinkedFile]
    sample: str
    shift_months: int
    min_respondents: int


def as_list(value: Any) -> list[Any]:
    return list(value) if isinstance(value, list | tuple) else [] if value is None else [value]


def check_settings(
    settings: Mapping[str, Any], where: str = "", own: Collection[str] | None = None
) -> ReadingSettings:
    """`settings` in their standard spelling. `own` are all further dates and columns in use, if known."""
    at = place(where, ["columns"])
    tidy = _standard_spelling(settings, at)
    validate(_without_tables(tidy), "survey", where)

    columns, linked = tidy.get("columns") or {}, tidy.get("linked") or {}
    for name, entry in columns.items():
        if own is not None and name not in (*_KNOWN, *own):
            _check_own_name(name, columns, at)
        _check_item(name, entry, place(at, [name]))
    births = columns.get("births")
    if births and (single := [name for name in births_among(columns) if columns[name]]):
        raise MaplesError(f"{at}: `births` and `{single[0]}` both give the births. Keep one of the two.")
    if isinstance(births, Mapping):
        _check_link(births, [births], "birth", linked, place(at, ["births"]))
    for block in filter(None, as_list(columns.get("unions"))):
        dates = [block[part] for part in UNION_PARTS if block.get(part)]
        _check_link(block, dates, "union", linked, place(at, ["unions"]))
    return cast(ReadingSettings, tidy)


def _standard_spelling(settings: Mapping[str, Any], where: str) -> dict[str, Any]:
    tidy = dict(settings)
    if isinstance(tidy.get("preset"), str):
        tidy["preset"] = tidy["preset"].lower()
    if "dictionary" in tidy:
        tidy["dictionary"] = _path_as_text(tidy["dictionary"])
    if isinstance(linked := tidy.get("linked"), Mapping):
        tidy["linked"] = {name: _linked_file(files) for name, files in linked.items()}
    if isinstance(given := tidy.get("columns"), Mapping):
        tidy["columns"] = {
            standard_name(str(name)): _constant_as_text(entry) for name, entry in given.items()
        }
        if len(tidy["columns"]) < len(given):
            raise MaplesError(f"{where}: an item is mapped twice, in two spellings. Keep one.")
    return tidy


def _path_as_text(value: Any) -> Any:
    return os.fspath(value) if isinstance(value, os.PathLike) else value


def _linked_file(files: Any) -> dict[str, Any]:
    parts = files if isinstance(files, Mapping) else {"survey": files}
    return {part: _path_as_text(path) for part, path in parts.items()}


def _constant_as_text(entry: Any) -> Any:
    """YAML reads 2015-10-01 as a date, and 2015-10 as text."""
    if isinstance(entry, Mapping) and isinstance(day := entry.get("constant"), datetime.date):
        return {**entry, "constant": f"{day.year}-{day.month:02}"}
    return entry


def _without_tables(settings: Mapping[str, Any]) -> Mapping[str, Any]:
    """A linked file may be a DataFrame, of which the schema knows nothing."""
    if not isinstance(settings.get("linked"), Mapping):
        return settings
    linked = {
        name: {**files, "survey": "a table"} if hasattr(files.get("survey"), "columns") else files
        for name, files in settings["linked"].items()
    }
    return {**settings, "linked": linked}


def _check_own_name(name: str, columns: Columns, where: str) -> None:
    """Users may map dates of their own, but a misspelt standard one would silently count as not collected."""
    near = get_close_matches(name, [known for known in _KNOWN if known not in columns], n=1, cutoff=0.8)
    if near and name.rstrip("0123456789") not in (*_KNOWN, "ch"):
        raise MaplesError(f"{where}: unknown key '{name}'. Did you mean '{near[0]}'?")


def _check_link(
    history: Mapping[str, Any], dates: Sequence[Any], event: str, linked: Collection[str], where: str
) -> None:
    if "linked" not in history:
        for key in history.keys() & {"key", "where", "babies", "child"}:
            raise MaplesError(
                f"{where}: `{key}` goes with `linked` only. Name the {event}s' file, or remove it."
            )
    elif history["linked"] not in linked:
        add = f"Add `linked: {{{history['linked']}: FILE}}` beside `survey`."
        remedy = suggest(history["linked"], linked) if linked else add
        raise MaplesError(f"{where}: no file is linked as '{history['linked']}'. {remedy}")
    elif "key" not in history:
        raise MaplesError(f"{where}: the key 'key' is missing. Name the column that both files have.")
    elif any(len(names) > 1 or _are_patterns(names) for names in map(_date_columns, dates)):
        raise MaplesError(
            f"{where}: a linked file has one {event} in each row. Name one column for its date."
        )


def _date_columns(date: Any) -> list[str]:
    """The column, list or pattern that a date names first. Where all share one year, that is the month's."""
    if not isinstance(date, Mapping):
        return as_list(date)
    if isinstance(date.get("year"), Mapping):
        return as_list(date.get("month"))
    return [name for kind in DATE_KINDS for name in as_list(date.get(kind))]


def _are_patterns(names: Sequence[str]) -> bool:
    return any("{n" in name for name in names)


def _check_item(name: str, entry: Any, where: str) -> None:
    if entry is None and name in ("birth", "int"):
        raise MaplesError(f"{where}: this date is required. Name its column, as in `{{year: COLUMN}}`.")
    if name in ("births", "unions") and isinstance(entry, list):
        for number, part in enumerate(entry):
            _check_item("ch1" if name == "births" else name, part or {}, place(where, [number]))
    if not isinstance(entry, Mapping):
        return
    if name == "unions":
        for part in UNION_PARTS:
            _check_item("partn", entry.get(part), place(where, [part]))
    elif name == "sex" and ("column" in entry) == ("constant" in entry):
        raise MaplesError(f"{where}: give either `column` or `constant`.")
    elif name in DEATHS and "column" not in entry:
        _check_date(name, entry, where)
    elif name in PLAIN_COLUMNS or ("column" in entry and name not in _KNOWN and not is_standard(name)):
        _check_disjoint(entry.get("levels", {}), where)
    elif "constant" in entry:
        _check_constant_date(name, entry, where)
    else:
        _check_date(name, entry, where)


def _check_constant_date(name: str, entry: Mapping[str, Any], where: str) -> None:
    if name == "births" or is_standard(name):
        raise MaplesError(f"{where}: each person has their own date of this event. Name its column.")
    if len(entry) > 1:
        raise MaplesError(f"{where}: `constant` stands alone. Remove the other keys.")
    _, month, month_read_otherwise = parse_date(str(entry["constant"])) or (None, None, None)
    if month is None or month != month_read_otherwise:
        raise MaplesError(f"{where}: {entry['constant']!r} is not allowed. Give a month, as in 2015-10.")


def _check_date(name: str, entry: Mapping[str, Any], where: str) -> None:
    kinds = [kind for kind in DATE_KINDS if kind in entry]
    if len(kinds) != 1:
        raise MaplesError(f"{where}: a date takes exactly one of the keys {', '.join(DATE_KINDS)}.")
    if name == "int" and kinds[0] in ("age", "exact_age"):
        raise MaplesError(f"{where}: the interview needs a calendar date. Give its year, cmc or date.")
    _check_scale(name, entry, kinds[0], where)
    _check_fallbacks(name, entry, where)
    for key in ("month", "else_month"):
        if entry.get(key) and kinds != ["year"]:
            raise MaplesError(f"{where}: `{key}` goes with `year` only. Remove it.")
        if entry.get(key) and len(as_list(entry[key])) != len(_date_columns(entry)):
            raise MaplesError(f"{where}: `year` and `{key}` must list as many columns.")
        if entry.get(key) and any(isinstance(other, str) for other in as_list(entry.get("else"))):
            raise MaplesError(
                f"{where}: a column under `else` does not go with `{key}`, which belongs to one year column. "
                "Give a whole date, as in `else: [{year: COLUMN, month: COLUMN}]`."
            )
    if entry.get("filter") and entry.get("when"):
        raise MaplesError(f"{where}: `filter` and `when` both say who had the event. Keep one.")
    _check_disjoint({key: entry.get(key) for key in ("never", "unknown", "not_collected")}, where)
    if question := entry.get("filter"):
        _check_disjoint({key: question[key] for key in ("happened", "never")}, place(where, ["filter"]))


def _check_scale(name: str, entry: Mapping[str, Any], kind: str, where: str) -> None:
    one_year = isinstance(entry.get("year"), Mapping)
    if "since" in entry and (one_year or kind not in ("year", "decimal", "months")):
        raise MaplesError(f"{where}: `since` goes with a column of `year`, `decimal` or `months`. Remove it.")
    if kind == "months" and "since" not in entry:
        raise MaplesError(
            f"{where}: `months` needs `since`, the year whose January is 0. For the month of a year, write "
            "`{year: COLUMN, month: COLUMN}`."
        )
    if "next_century_below" in entry and (kind == "months" or "since" not in entry):
        raise MaplesError(f"{where}: `next_century_below` goes with `since` and years. Remove it.")
    if one_year and not entry.get("month") and name not in ("birth", "int"):
        raise MaplesError(f"{where}: one year for all needs a column of months. Name it as `month`.")


def _check_fallbacks(name: str, entry: Mapping[str, Any], where: str) -> None:
    own = _date_columns(entry)
    for number, other in enumerate(as_list(entry.get("else"))):
        at = place(where, ["else", number])
        if isinstance(other, Mapping):
            (_check_constant_date if "constant" in other else _check_date)(name, other, at)
        names = _date_columns(other)
        if _are_patterns(own) and not _are_patterns(names):
            raise MaplesError(f"{at}: the first date is a pattern, so this needs `{{n}}` in its name too.")
        if len(own) > 1 and len(names) != len(own) and not _are_patterns(names):
            raise MaplesError(f"{at}: the first date lists {len(own)} columns. List as many here.")


def _check_disjoint(groups: Mapping[str, Any], where: str) -> None:
    seen: dict[str, str] = {}
    for group, codes in groups.items():
        for code in as_list(codes):
            if seen.setdefault(str(code).casefold(), group) != group:
                raise MaplesError(
                    f"{where}: {code} is listed under both `{seen[str(code).casefold()]}` and `{group}`. "
                    "Keep it under one."
                )


def with_paths(reading: Mapping[str, Any], folder: Path) -> dict[str, Any]:
    """Checked settings, with the relative paths under `dictionary` and `linked` starting at `folder`."""
    located = dict(reading)
    if reading.get("dictionary"):
        located["dictionary"] = str(local_path(reading["dictionary"], folder))
    if reading.get("linked"):
        located["linked"] = {
            name: {part: str(local_path(path, folder)) for part, path in files.items()}
            for name, files in reading["linked"].items()
        }
    return located


def companion_files(reading: Mapping[str, Any]) -> list[Path]:
    """The dictionaries and linked files that checked settings name, as they lie on disk."""
    paths = [reading.get("dictionary")]
    for files in (reading.get("linked") or {}).values():
        paths += files.values()
    return list(dict.fromkeys(file_on_disk(path) for path in paths if path))
