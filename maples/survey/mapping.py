"""Which columns of a file give each item: from the standard layout, a preset and the user's `columns`."""

from collections.abc import Collection, Iterator, Mapping
from itertools import count
from typing import Any

from maples.errors import MaplesError
from maples.survey.files.source import Source
from maples.survey.layout import BIRTHS, PLAIN_COLUMNS, REQUIRED, STANDARD_DATES
from maples.survey.settings import DATE_KINDS, as_list, presets

Entry = dict[str, Any]

_NAMING = (*DATE_KINDS, "month", "else_month", "column")
_UNION_DATES = ("partn", "diss", "partn2", "diss2", "partn3", "diss3", "marr", "div", "ved", "marr2", "marr3")


class UnmappedError(MaplesError):
    """The file lacks a required item, and nothing says where it is."""


def named_columns(entry: Any) -> Iterator[str]:
    """The columns that an entry of a mapping, or a list of them, names."""
    if isinstance(entry, str):
        yield entry
    elif isinstance(entry, list):
        for part in entry:
            yield from named_columns(part)
    elif isinstance(entry, Mapping):
        for key, part in entry.items():
            if key in _NAMING or (key != "levels" and isinstance(part, Mapping)) or key == "slots":
                yield from named_columns(part)


def expected_names(columns: Mapping[str, Any]) -> set[str]:
    """Names by which a header can be recognised."""
    standard = [f"{part}{date}" for part in "ym" for date in ("birth", "int", *STANDARD_DATES)]
    mapped = [*columns.values(), *(entry for p in presets().values() for entry in p["columns"].values())]
    return {name.lower() for name in (*PLAIN_COLUMNS, *standard, *named_columns(mapped))}


def fitting_presets(source: Source) -> list[str]:
    names = {name.lower() for name in source.names}

    def has(entry: Any) -> bool:
        return all(name.lower() in names for name in named_columns(_without_optional(entry, names)))

    return [
        name for name, preset in presets().items() if all(has(preset["columns"][key]) for key in REQUIRED)
    ]


def resolve(
    source: Source,
    preset: str | None,
    columns: Mapping[str, Any],
    extra_dates: Collection[str],
    extra_columns: Collection[str],
) -> dict[str, Entry]:
    """An entry, in its long form, for each item that the file has. Histories become lists of `slots`."""
    names = {name.lower() for name in source.names}
    dates = ("birth", "int", *STANDARD_DATES, *extra_dates)
    mapping = {name: _standard_date(name, source, names) for name in dates}
    mapping |= {name: {"column": name} for name in (*PLAIN_COLUMNS, "synthetic") if name in names}
    if preset:
        mapping = {name: mapping[name] for name in (*extra_dates, "synthetic") if name in mapping}
        for name, entry in presets()[preset]["columns"].items():
            entry = _without_optional(_long_form(name, entry, dates, names), names)
            absent = any(column.lower() not in names for column in named_columns(entry))
            if name in (*REQUIRED, "weight") or not absent:
                mapping[name] = entry
    for history, items in (("births", BIRTHS), ("unions", _UNION_DATES)):
        if history in columns or mapping.get(history):
            mapping |= dict.fromkeys(items)
    for name, entry in columns.items():
        if name in (*PLAIN_COLUMNS, "births", "unions", *dates):
            mapping[name] = _long_form(name, entry, dates, names)
            if entry is None and name in dates:
                mapping[name] = {"constant": None}
            elif entry and name in ("births", "unions") and not (mapping[name] or {}).get("slots"):
                raise MaplesError(f"{source.file} has none of the columns that `{name}` names. Check them.")
    for name in extra_columns:
        entry = columns.get(name, name if name in names else None)
        mapping[f"column {name}"] = {"column": entry} if isinstance(entry, str) else entry
        if isinstance(entry, Mapping) and "column" not in entry:
            raise MaplesError(
                f"`{name}` is mapped as a date, but a covariate uses it as a column. Rename one."
            )

    if lacking := [name for name in REQUIRED if not mapping.get(name)]:
        listed = ", ".join(f"'{name}'" if name in PLAIN_COLUMNS else f"'y{name}'" for name in lacking)
        fits = fitting_presets(source)
        remedy = f"The preset {fits[0]} fits it" if fits else "Add it, or say under `columns` where it is"
        raise UnmappedError(f"{source.file} has no column {listed}. {remedy}: `maples check` shows how.")
    return {name: entry for name, entry in mapping.items() if entry and entry.get("slots", True)}


def _standard_date(name: str, source: Source, names: Collection[str]) -> Entry | None:
    spellings = [name, name.replace("ch", "child")] if name in BIRTHS else [name]
    entry = {}
    for key, part in (("year", "y"), ("month", "m")):
        found = [part + spelling for spelling in spellings if part + spelling in names]
        if len(found) > 1:
            raise MaplesError(f"{source.file}: '{found[0]}' and '{found[1]}' are the same column. Keep one.")
        if found:
            entry[key] = found[0]
    return entry if "year" in entry else None


def _long_form(name: str, entry: Any, dates: Collection[str], names: Collection[str]) -> Entry | None:
    if entry is None:
        return None
    if name == "births":
        order = entry.get("order", "any") if isinstance(entry, Mapping) else "any"
        slots = _slots(entry, names) if isinstance(entry, Mapping) else [_as_date(date) for date in entry]
        return {"slots": slots, "order": order}
    if name == "unions":
        parts = {part: _slots(_as_date(date), names) for part, date in entry.items() if date}
        unions = range(len(parts.get("start", ())))
        return {
            "slots": [{part: dates[n] for part, dates in parts.items() if n < len(dates)} for n in unions]
        }
    if name in dates:
        return _as_date(entry)
    return dict(entry) if isinstance(entry, Mapping) else {"column": entry}


def _as_date(entry: Any) -> Entry:
    return {"year": entry} if isinstance(entry, str) else dict(entry)


def _slots(entry: Mapping[str, Any], names: Collection[str]) -> list[Entry]:
    """One date for each listed column, or for each n = 1, 2, … for which the file has the column `…{n}`."""
    main = as_list(next(entry[key] for key in (*DATE_KINDS, "column") if key in entry))

    def numbered(part: Any, n: int) -> Any:
        if isinstance(part, Mapping):
            return {
                key: numbered(value, n) if key in (*_NAMING, "filter") else value
                for key, value in part.items()
            }
        name = part[n - 1] if isinstance(part, list) else part
        return name and name.replace("{n}", str(n)).replace("{nn}", f"{n:02}")

    if len(main) > 1 or "{n" not in main[0]:
        return [numbered(entry, n + 1) for n in range(len(main))]
    found = next(n for n in count(1) if numbered(main[0], n).lower() not in names)
    return [_without_optional(numbered(entry, n), names) for n in range(1, found)]


def _without_optional(entry: Any, names: Collection[str]) -> Any:
    """An entry of a preset or a pattern, without the month columns that this file lacks."""
    if not isinstance(entry, Mapping):
        return entry
    months = ("month", "else_month")
    return {key: part for key, part in entry.items() if key not in months or str(part).lower() in names}
