"""Check how a survey is to be read, without opening it and without any numerical library."""

from collections.abc import Collection, Mapping
from difflib import get_close_matches
from functools import cache
from pathlib import Path
from typing import Any

import yaml

from maples.errors import MaplesError
from maples.schema import place, validate
from maples.survey.layout import BIRTHS, PLAIN_COLUMNS, STANDARD_DATES, standard_name

DATE_KINDS = ("year", "cmc", "date", "decimal", "age")
_KNOWN = (*PLAIN_COLUMNS, "birth", "int", "births", "unions", *STANDARD_DATES)


@cache
def presets() -> dict[str, dict[str, Any]]:
    files = sorted((Path(__file__).parent / "presets").glob("*.yaml"))
    return {file.stem: yaml.safe_load(file.read_text(encoding="utf-8")) for file in files}


def as_list(value: Any) -> list[Any]:
    return list(value) if isinstance(value, list | tuple) else [] if value is None else [value]


def check_settings(
    settings: Mapping[str, Any], where: str = "", own: Collection[str] | None = None
) -> dict[str, Any]:
    """`settings` in their standard spelling. `own` are all further dates and columns in use, if known."""
    tidy = dict(settings)
    at = place(where, ["columns"])
    if isinstance(tidy.get("preset"), str):
        tidy["preset"] = tidy["preset"].lower()
    if isinstance(given := tidy.get("columns"), Mapping):
        tidy["columns"] = {standard_name(str(name)): entry for name, entry in given.items()}
        if len(tidy["columns"]) < len(given):
            raise MaplesError(f"{at}: an item is mapped twice, in two spellings. Keep one.")
    validate(tidy, "survey", where)

    columns = tidy.get("columns") or {}
    for name, entry in columns.items():
        if own is not None and name not in (*_KNOWN, *own):
            _check_own_name(name, columns, at)
        _check_item(name, entry, place(at, [name]))
    if columns.get("births") and (single := [name for name in BIRTHS if columns.get(name)]):
        raise MaplesError(f"{at}: `births` and `{single[0]}` both give the births. Keep one of the two.")
    return tidy


def _check_own_name(name: str, columns: Mapping[str, Any], where: str) -> None:
    """Users may map dates of their own, but a misspelt standard one would silently count as not collected."""
    near = get_close_matches(name, [known for known in _KNOWN if known not in columns], n=1, cutoff=0.8)
    if near and name.rstrip("0123456789") not in (*_KNOWN, "ch"):
        raise MaplesError(f"{where}: unknown key '{name}'. Did you mean '{near[0]}'?")


def _check_item(name: str, entry: Any, where: str) -> None:
    if entry is None and name in ("birth", "int"):
        raise MaplesError(f"{where}: this date is required. Name its column, as in `{{year: COLUMN}}`.")
    if name == "births" and isinstance(entry, list):
        for number, date in enumerate(entry):
            _check_item("ch1", date or {}, place(where, [number]))
    if not isinstance(entry, Mapping) or name == "weight":
        return
    if name == "unions":
        for part in ("start", "marriage", "end", "divorce"):
            _check_item("partn", entry.get(part), place(where, [part]))
    elif name == "sex" and ("column" in entry) == ("constant" in entry):
        raise MaplesError(f"{where}: give either `column` or `constant`.")
    elif name in ("sex", "edu") or ("column" in entry and name not in _KNOWN):
        _check_disjoint(entry.get("levels", {}), where)
    else:
        _check_date(name, entry, where)


def _check_date(name: str, entry: Mapping[str, Any], where: str) -> None:
    kinds = [kind for kind in DATE_KINDS if kind in entry]
    if len(kinds) != 1:
        raise MaplesError(f"{where}: a date takes exactly one of the keys {', '.join(DATE_KINDS)}.")
    if name == "int" and kinds == ["age"]:
        raise MaplesError(f"{where}: the interview needs a calendar date. Give its year, cmc or date.")
    for key in ("month", "else_month"):
        if entry.get(key) and kinds != ["year"]:
            raise MaplesError(f"{where}: `{key}` goes with `year` only. Remove it.")
        if entry.get(key) and len(as_list(entry[key])) != len(as_list(entry["year"])):
            raise MaplesError(f"{where}: `year` and `{key}` must list as many columns.")
    _check_disjoint({key: entry.get(key) for key in ("never", "unknown", "not_collected")}, where)
    if question := entry.get("filter"):
        _check_disjoint({key: question[key] for key in ("happened", "never")}, place(where, ["filter"]))


def _check_disjoint(groups: Mapping[str, Any], where: str) -> None:
    seen: dict[str, str] = {}
    for group, codes in groups.items():
        for code in as_list(codes):
            if seen.setdefault(str(code).casefold(), group) != group:
                raise MaplesError(
                    f"{where}: {code} is listed under both `{seen[str(code).casefold()]}` and `{group}`. "
                    "Keep it under one."
                )
