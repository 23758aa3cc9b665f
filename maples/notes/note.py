"""A note: a kind, a subject and some facts, worded by the sentences in `wording/`."""

from collections.abc import Iterable, Mapping
from functools import cache, partial
from pathlib import Path
from string import Formatter
from typing import Any

import yaml

from maples.notes.labels import capitalised, label_of, level_label, listed

_TEXT = "text"
"""The kind of a note that was stored as a sentence alone."""
_NOT_ASKED = (
    "episodes.no_respondents",
    "episodes.not_collected",
    "episodes.deaths_not_collected",
    "key_figures.no_such_sex",
)
_BETWEEN = {"sentences": " ", "semicolons": "; "}


class Note(str):
    """Code reads `kind`, `subject` and `facts`, never the words.

    It is also its own sentence, because users' programs treat notes as text. `kind` is `FILE.KEY` of
    `wording/FILE.yaml`. `subject` is the name of a transition, covariate or date, or empty. `facts` are plain
    values, lists or further notes. Among them, `labels` may map names to a user's labels.
    """

    kind: str
    subject: str
    facts: Mapping[str, Any]

    def __new__(cls, kind: str, subject: str = "", **facts: Any) -> "Note":
        note = super().__new__(cls, _words(kind, subject, facts))
        note.kind, note.subject, note.facts = kind, subject, facts
        return note

    def __reduce__(self) -> tuple[Any, ...]:
        return partial(Note, self.kind, self.subject, **self.facts), ()


def is_not_asked(note: str) -> bool:
    """Whether it says no more than that the survey lacks a sex or a date. Such notes may share one line."""
    return isinstance(note, Note) and note.kind in _NOT_ASKED


def has_wording(kind: str) -> bool:
    file, key = kind.split(".")
    return key in _sentences(file)


def said_of(note: str, sexes: Iterable[str]) -> str:
    """The same note about these sexes, so that what holds for both is said once."""
    if isinstance(note, Note) and "sex" in note.facts:
        return Note(note.kind, note.subject, **{**note.facts, "sex": list(sexes)})
    return note


def to_record(note: str) -> dict[str, Any]:
    """The note as JSON holds it."""
    if not isinstance(note, Note):
        return {"kind": _TEXT, "subject": "", "facts": {"text": note}}
    return {"kind": note.kind, "subject": note.subject, "facts": with_records(note.facts)}


def from_record(record: Mapping[str, Any] | str) -> Note:
    """The note of a record. Results of format 1 and 2 hold sentences, which stay as they are."""
    if isinstance(record, str):
        return Note(_TEXT, text=record)
    return Note(record["kind"], record["subject"], **with_notes(record["facts"]))


def to_records(notes: Iterable[str]) -> list[dict[str, Any]]:
    return [to_record(note) for note in notes]


def from_records(records: Iterable[Mapping[str, Any] | str]) -> list[Note]:
    return [from_record(record) for record in records]


def with_records(value: Any) -> Any:
    """Lists and mappings in which each note, however deep, has become its record."""
    if isinstance(value, str):
        return to_record(value) if isinstance(value, Note) else value
    if isinstance(value, Mapping):
        return {name: with_records(each) for name, each in value.items()}
    return [with_records(each) for each in value] if isinstance(value, list | tuple) else value


def with_notes(value: Any) -> Any:
    """The reverse of `with_records`. The notes are worded anew, with the labels that are in use."""
    if isinstance(value, dict):
        if value.keys() == {"kind", "subject", "facts"}:
            return from_record(value)
        return {name: with_notes(each) for name, each in value.items()}
    return [with_notes(each) for each in value] if isinstance(value, list) else value


class _Wording(Formatter):
    """Python's formats, and some more.

    `{x:label}` gives the label of a name, and `{x:Label}` starts it with a capital. A list is joined by
    "and", or by "or" with `{x:or}` and `{x:label or}`. `{x:level}` and `{x:Level}` give a level of the note's
    subject, and `{x:Start}` any text with a capital. `{x:sentences}` and `{x:semicolons}` join a list so.
    """

    def __init__(self, subject: str, labels: Mapping[str, str]) -> None:
        self._subject, self._labels = subject, labels

    def format_field(self, value: Any, format_spec: str) -> str:
        wanted = set(format_spec.lower().split())
        if not isinstance(value, list | tuple) and not wanted & {"label", "level", "start", "or"}:
            return format(value, format_spec)
        names = [str(each) for each in (value if isinstance(value, list | tuple) else [value])]
        if "label" in wanted:
            names = [label_of(name, self._labels) for name in names]
        if "level" in wanted:
            names = [level_label(self._subject, name) for name in names]
        if between := _BETWEEN.get(format_spec):
            return between.join(names)
        text = listed(names, "or" if "or" in wanted else "and")
        return capitalised(text) if format_spec[:1].isupper() else text


def _words(kind: str, subject: str, facts: Mapping[str, Any]) -> str:
    if kind == _TEXT:
        return str(facts["text"])
    file, key = kind.split(".")
    wording = _Wording(subject, facts.get("labels", {}))
    return wording.format(_sentences(file)[key], subject=subject, **facts).strip()


@cache
def _sentences(file: str) -> dict[str, str]:
    text = (Path(__file__).parent / "wording" / f"{file}.yaml").read_text(encoding="utf-8")
    return dict(yaml.load(text, getattr(yaml, "CSafeLoader", yaml.SafeLoader)))
