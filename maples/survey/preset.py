"""The mappings that ship with maples. Each is a file in presets/, in the words of a user's `columns`."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

import yaml

from maples.notes.note import Note

Columns = Mapping[str, Any]
"""A `columns` block as it is written."""


@dataclass(frozen=True)
class PresetForm:
    """What a preset adds for some of its survey's files, such as those of one cycle."""

    has: Sequence[str] = ()
    """It applies to a file with all these columns, and none of those under `lacks`."""
    lacks: Sequence[str] = ()
    linked: bool | None = None
    """It applies only with, or only without, a file linked as `births`."""
    columns: Columns = field(default_factory=dict)
    note: str = ""
    """A key of maples/notes/wording/survey.yaml, as is a preset's own `note`."""

    def applies(self, names: Collection[str], linked: Collection[str]) -> bool:
        return (
            all(name.lower() in names for name in self.has)
            and not any(name.lower() in names for name in self.lacks)
            and self.linked in (None, "births" in linked)
        )


@dataclass(frozen=True)
class Preset:
    description: str = ""
    columns: Columns = field(default_factory=dict)
    forms: Sequence[PresetForm] = ()
    """Each one that applies replaces entries of `columns`, in turn."""
    note: str = ""
    earliest_age: float | None = None
    needs: Sequence[str] = ()
    """Columns that tell the right file from the survey's others."""
    per_birth: Sequence[str] = ()
    """Columns that only the survey's files with one row per birth have."""
    other_files: Mapping[str, str] = field(default_factory=dict)
    """By a column that only it fills in every row, what to say of another of the survey's files."""
    births_file: str = ""
    """A pattern for the name of the file to link as `births`."""
    one_value_of: Sequence[str] = ()
    """Columns that name the survey. A file with several values needs `where`."""
    ever_married: Mapping[str, Sequence[Any]] = field(default_factory=dict)
    """By column, the codes that mark a sample of ever-married persons."""
    ever_married_above: Mapping[str, float] = field(default_factory=dict)
    """By column, the value that only such a sample exceeds."""
    calendars: Mapping[str, Mapping[str, int]] = field(default_factory=dict)
    """By column, and by how its value starts, the `shift_months` that such a survey needs."""

    def columns_for(self, names: Collection[str], linked: Collection[str]) -> Columns:
        """`names` are the file's columns in lower case, and `linked` the names of the linked files."""
        columns = dict(self.columns)
        for form in self.forms:
            if form.applies(names, linked):
                columns |= form.columns
        return columns

    def notes_for(self, names: Collection[str], linked: Collection[str]) -> list[Note]:
        notes = [self.note, *(form.note for form in self.forms if form.applies(names, linked))]
        return [Note(f"survey.{key}") for key in notes if key]


@cache
def presets() -> dict[str, Preset]:
    found = {}
    for file in sorted((Path(__file__).parent / "presets").glob("*.yaml")):
        content = yaml.load(file.read_text(encoding="utf-8"), getattr(yaml, "CSafeLoader", yaml.SafeLoader))
        forms = [PresetForm(**form) for form in content.pop("forms", ())]
        found[file.stem] = Preset(**content, forms=forms)
    return found


def preset_named(name: str | None) -> Preset:
    """Without a name, a preset that says nothing."""
    return presets()[name] if name else Preset()
