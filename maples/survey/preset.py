"""The mappings that ship with maples. Each is a file in presets/, in the words of a user's `columns`."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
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
    """A key of maples/notes/wording/survey.yaml, or another file's `FILE.KEY`. So is a preset's `note`."""
    about: str = ""
    """The item of which the note speaks. The note is left out if the user maps that item."""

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
    marriage_is_any_union: bool = False
    """If so, its `marr` is when a person first married or lived with a partner."""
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
    has_any: Sequence[str] = ()
    """Of the men's file: one of these columns, and none of those under `lacks`, shows that a file is it."""
    lacks: Sequence[str] = ()
    men: "Preset | None" = None
    """The survey's file of men. It has its own description, needs, columns, forms and note."""

    def for_file(self, names: Collection[str], columns: Columns | None = None) -> "Preset":
        """The preset of the men's file if `names` are its columns, or the user's `columns` say so."""
        if not (men := self.men) or any(name.lower() in names for name in men.lacks):
            return self
        said_so = (columns or {}).get("sex") == {"constant": "men"}
        if not (said_so or any(name.lower() in names for name in men.has_any)):
            return self
        shared = ("per_birth", "earliest_age", "marriage_is_any_union")
        return replace(men, **{name: getattr(self, name) for name in shared})

    def columns_for(self, names: Collection[str], linked: Collection[str]) -> Columns:
        """`names` are the file's columns in lower case, and `linked` the names of the linked files."""
        columns = dict(self.columns)
        for form in self.forms:
            if form.applies(names, linked):
                columns |= form.columns
        return columns

    def notes_for(self, names: Collection[str], linked: Collection[str], own: Collection[str]) -> list[Note]:
        """`own` are the items that the user maps."""
        forms = [form for form in self.forms if form.applies(names, linked) and form.about not in own]
        notes = [self.note, *(form.note for form in forms)]
        return [Note(key if "." in key else f"survey.{key}") for key in notes if key]


def _preset(written: Mapping[str, Any]) -> Preset:
    forms = [PresetForm(**form) for form in written.get("forms", ())]
    men = _preset(written["men"]) if "men" in written else None
    return Preset(**{**written, "forms": forms, "men": men})


@cache
def presets() -> dict[str, Preset]:
    files = sorted((Path(__file__).parent / "presets").glob("*.yaml"))
    loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
    return {file.stem: _preset(yaml.load(file.read_text(encoding="utf-8"), loader)) for file in files}


def preset_named(name: str | None) -> Preset:
    """Without a name, a preset that says nothing."""
    return presets()[name] if name else Preset()
