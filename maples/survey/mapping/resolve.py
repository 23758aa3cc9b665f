"""Which columns of a file give each item: from the standard layout, a preset and the user's `columns`."""

import re
from collections.abc import Collection, Iterator, Mapping
from typing import Any

from maples.errors import MaplesError
from maples.notes.note import Note
from maples.survey.files.cells import NO_HEADER, Source
from maples.survey.layout import (
    DEATHS,
    MARRIAGE_DATES,
    PLAIN_COLUMNS,
    REQUIRED,
    STANDARD_DATES,
    UNION_ENDS,
    UNION_STARTS,
    birth_rank,
    births_among,
    is_standard,
    standard_name,
)
from maples.survey.mapping.entries import BirthsEntry, ColumnEntry, DateEntry, Entry, FileMapping, UnionsEntry
from maples.survey.mapping.entry_parser import EntryParser
from maples.survey.preset import Columns, presets
from maples.survey.settings import DATE_KINDS, ReadingSettings

_NAMING = (*DATE_KINDS, "month", "else_month", "else", "column", "key", "total", "babies")
_GIVEN_BY_UNIONS = (*MARRIAGE_DATES, *UNION_STARTS, *UNION_ENDS, *DEATHS)


class UnmappedError(MaplesError):
    """The file lacks a required item, and nothing says where it is."""


def expected_names(columns: Columns) -> set[str]:
    """Names by which a header can be recognised."""
    standard = [f"{part}{date}" for part in "ym" for date in ("birth", "int", *STANDARD_DATES)]
    blocks = [columns]
    for preset in filter(None, (file for each in presets().values() for file in (each, each.men))):
        blocks += [preset.columns, *(form.columns for form in preset.forms)]
    mapped = [entry for block in blocks for entry in block.values()]
    return {name.lower() for name in (*PLAIN_COLUMNS, *standard, *_written_names(mapped))}


def _written_names(written: Any) -> Iterator[str]:
    if isinstance(written, str):
        yield written
    elif isinstance(written, list):
        for part in written:
            yield from _written_names(part)
    elif isinstance(written, Mapping):
        for key, part in written.items():
            if key in _NAMING or (key != "levels" and isinstance(part, Mapping)):
                yield from _written_names(part)


def fitting_presets(source: Source) -> list[str]:
    """The presets for which the file has what is required."""
    parser = EntryParser(source.lower_names, lenient=True)
    fitting = []
    for name in presets():
        preset = presets()[name].for_file(parser.names)
        columns = preset.columns_for(parser.names, ())
        required = [column for item in REQUIRED for column in _parse(item, columns[item], parser).columns()]
        if not all(map(parser.has, [*required, *preset.needs])) or any(map(parser.has, preset.per_birth)):
            continue
        if not any(_is_filled(source, column) for column in preset.other_files):
            fitting.append(name)
    return fitting


def _is_filled(source: Source, column: str) -> bool:
    """A column that was merged into the women's file, such as the partner's, is empty for some."""
    places = [place for place, name in enumerate(source.names) if name.lower() == column.lower()]
    return bool(places) and not any(cells.empty[cells.codes].any() for cells in source.read(places))


def refuse_other_files(source: Source, candidates: Collection[str]) -> None:
    """Raise if this file is of one of these presets' surveys, but has a row for each birth or couple."""
    names = source.lower_names
    for preset in (presets()[name].for_file(names) for name in candidates):
        if marks := [column for column in preset.per_birth if column.lower() in names]:
            link = ", and link this one with `linked: {births: FILE}`" if preset.births_file else ""
            raise MaplesError(
                f"{source.file} has one row per birth, as its column '{marks[0]}' shows, so the childless "
                f"are not in it. Use the file with one row per woman ({preset.description}){link}."
            )
        for column, what_it_is in preset.other_files.items():
            if _is_filled(source, column):
                raise MaplesError(
                    f"By its column '{column}', {source.file} {what_it_is}. Use the file with one row per "
                    f"woman ({preset.description}), or map this one under `columns`, without the preset."
                )


def resolve(
    source: Source,
    settings: ReadingSettings,
    extra_dates: Collection[str] = (),
    extra_columns: Collection[str] = (),
) -> FileMapping:
    """The entry of each item that the file has. The user's replace the preset's, or the layout's."""
    columns, parser = settings.get("columns") or {}, EntryParser(source.lower_names)
    entries = _standard_entries(source, extra_dates)
    notes: list[Note] = []
    if preset := settings.get("preset"):
        own = [name for name in (*extra_dates, "synthetic") if not is_standard(name)]
        entries = {name: entries[name] for name in own if name in entries}
        entries |= _preset_entries(source, preset, settings, notes)

    if "births" in columns:
        entries = _without(entries, ["births", *births_among(entries)])
    if "unions" in columns:
        entries = _without(entries, ["unions", *_GIVEN_BY_UNIONS])
    for name, written in columns.items():
        if written is None:
            entries.pop(name, None)
        elif name in DEATHS and _is_users_own(written, name in extra_dates):
            entries.pop(name, None)
            if name in extra_dates and name not in extra_columns:
                entries[name] = parser.date(written)
        elif name in (*PLAIN_COLUMNS, "births", "unions", "birth", "int", *extra_dates) or is_standard(name):
            entries[name] = _parse(name, written, parser)
            if _has_no_slots(entries[name]):
                raise MaplesError(f"{source.file} has none of the columns that `{name}` names. Check them.")
    _refuse_if_lacking(source, entries)

    births, unions = entries.get("births"), entries.get("unions")
    return FileMapping(
        dates={name: entry for name, entry in entries.items() if isinstance(entry, DateEntry)},
        items={name: entry for name, entry in entries.items() if isinstance(entry, ColumnEntry)},
        own_columns=dict(_own_columns(extra_columns, columns, parser)),
        births=births if isinstance(births, BirthsEntry) else None,
        unions=unions if isinstance(unions, UnionsEntry) else None,
        left_out=frozenset(name for name, written in columns.items() if written is None),
        notes=notes,
    )


def _is_users_own(written: Any, named_as_date: bool) -> bool:
    """Whether an entry called `died` is a date or a column of levels, and not how a union ended."""
    if isinstance(written, Mapping):
        return "column" not in written or "levels" in written
    return named_as_date


def _without(entries: Mapping[str, Entry], names: Collection[str]) -> dict[str, Entry]:
    return {name: entry for name, entry in entries.items() if name not in names}


def _parse(name: str, written: Any, parser: EntryParser) -> Entry:
    if name == "births":
        return parser.births(written)
    if name == "unions":
        return parser.unions(written)
    return parser.column(written) if name in PLAIN_COLUMNS else parser.date(written)


def _has_no_slots(entry: Entry) -> bool:
    if isinstance(entry, UnionsEntry):
        return not all(listed.unions for listed in entry.lists)
    return isinstance(entry, BirthsEntry) and not entry.slots


def _standard_entries(source: Source, extra_dates: Collection[str]) -> dict[str, Entry]:
    names = source.lower_names
    entries: dict[str, Entry] = {
        name: ColumnEntry([name], optional=True) for name in (*PLAIN_COLUMNS, "synthetic") if name in names
    }
    later_births = births_among({standard_name(name[1:]) for name in names if re.match(r"ych", name)})
    for date in ("birth", "int", *STANDARD_DATES, *later_births, *extra_dates):
        year, month = (_standard_column(part, date, source, names) for part in "ym")
        if year:
            entries[date] = DateEntry("year", [year], month=month)
    return entries


def _standard_column(part: str, date: str, source: Source, names: Collection[str]) -> str | None:
    spellings = [date, date.replace("ch", "child")] if birth_rank(date) else [date]
    found = [part + spelling for spelling in spellings if part + spelling in names]
    if len(found) > 1:
        raise MaplesError(f"{source.file}: '{found[0]}' and '{found[1]}' are the same column. Keep one.")
    return found[0] if found else None


def _preset_entries(
    source: Source, name: str, settings: ReadingSettings, notes: list[Note]
) -> dict[str, Entry]:
    """Those whose columns the file has. Required ones stay, so that the error names what is absent."""
    parser = EntryParser(source.lower_names, lenient=True)
    linked, overridden = settings.get("linked") or {}, settings.get("columns") or {}
    preset = presets()[name].for_file(parser.names, overridden)
    if not source.has_header:
        raise MaplesError(f"{source.file} cannot be read by the preset {name}. {NO_HEADER}")
    refuse_other_files(source, [name])
    columns = preset.columns_for(parser.names, linked)
    interview = [] if "int" in overridden else parser.date(columns["int"]).sources[:1]
    if lacking := [column for column in (*interview, *preset.needs) if not parser.has(column)]:
        of_men = (
            " If it is the men's, add `sex: {constant: men}` there."
            if preset.men and lacking[0] in preset.needs
            else ""
        )
        raise MaplesError(
            f"{source.file} has no column '{lacking[0]}', so it is not the file that the preset {name} reads "
            f"({preset.description}). Use that file, or map this one under `columns`.{of_men}"
        )
    notes += preset.notes_for(parser.names, linked, overridden)

    entries = {}
    for item, written in columns.items():
        if written is None or item in overridden:
            continue
        entry = _parse(item, written, parser)
        absent = [column for column in entry.columns() if not parser.has(column)]
        if item == "weight" and absent:
            # No near name is suggested, since a file's other weights may be of households or of couples.
            raise MaplesError(
                f"{source.file} has no column '{absent[0]}', nor any other weight that the preset {name} "
                "knows. Use a file that has it, or map `weight` under `columns`, to `null` for equal weights."
            )
        is_linked = isinstance(entry, BirthsEntry) and entry.link
        if item in REQUIRED or is_linked or not (absent or _has_no_slots(entry)):
            entries[item] = entry
        elif isinstance(entry, DateEntry) and parser.has(entry.sources[0]) and item not in MARRIAGE_DATES[1:]:
            notes.append(Note("survey.no_filter_column", item, column=absent[0]))
    return entries


def _own_columns(
    wanted: Collection[str], columns: Columns, parser: EntryParser
) -> Iterator[tuple[str, ColumnEntry]]:
    for name in wanted:
        written = columns.get(name, name if parser.has(name) else None)
        if isinstance(written, Mapping) and "column" not in written:
            raise MaplesError(
                f"`{name}` is mapped as a date, but a covariate uses it as a column. Rename one."
            )
        if written:
            yield name, parser.column(written)


def _refuse_if_lacking(source: Source, entries: Collection[str]) -> None:
    lacking = [name for name in REQUIRED if name not in entries]
    if not lacking:
        return
    listed = ", ".join(f"'{name}'" if name in PLAIN_COLUMNS else f"'y{name}'" for name in lacking)
    fits = fitting_presets(source)
    remedy = f"The preset {fits[0]} fits it" if fits else "Add it, or say under `columns` where it is"
    raise UnmappedError(f"{source.file} has no column {listed}. {remedy}: `maples check` shows how.")
