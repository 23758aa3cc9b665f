"""A note: a kind, a subject and some facts, worded by the sentences in `wording/`."""

from collections.abc import Iterable, Mapping
from functools import cache, partial
from pathlib import Path
from string import Formatter
from typing import Any

import yaml

from maples.notes.labels import label_of, listed

_TEXT = "text"
"""The kind of a note that was stored as a sentence alone."""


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
    facts = {name: to_record(fact) if isinstance(fact, Note) else fact for name, fact in note.facts.items()}
    return {"kind": note.kind, "subject": note.subject, "facts": facts}


def from_record(record: Mapping[str, Any] | str) -> Note:
    """The note of a record. Results of format 1 and 2 hold sentences, which stay as they are."""
    if isinstance(record, str):
        return Note(_TEXT, text=record)
    facts = {name: from_record(fact) if _is_record(fact) else fact for name, fact in record["facts"].items()}
    return Note(record["kind"], record["subject"], **facts)


def to_records(notes: Iterable[str]) -> list[dict[str, Any]]:
    return [to_record(note) for note in notes]


def from_records(records: Iterable[Mapping[str, Any] | str]) -> list[Note]:
    return [from_record(record) for record in records]


def _is_record(fact: Any) -> bool:
    return isinstance(fact, Mapping) and fact.keys() == {"kind", "subject", "facts"}


class _Wording(Formatter):
    """Python's formats, and four more.

    `{x:label}` gives the label of a name, and `{x:Label}` starts it with a capital. A list is joined by
    "and", or by "or" with `{x:or}` and `{x:label or}`.
    """

    def __init__(self, labels: Mapping[str, str]) -> None:
        self._labels = labels

    def format_field(self, value: Any, format_spec: str) -> str:
        wanted = format_spec.split()
        if not isinstance(value, list | tuple) and not {"label", "Label", "or"} & set(wanted):
            return format(value, format_spec)
        names = [str(each) for each in (value if isinstance(value, list | tuple) else [value])]
        if "label" in wanted or "Label" in wanted:
            names = [label_of(name, self._labels) for name in names]
        text = listed(names, "or" if "or" in wanted else "and")
        return text[:1].upper() + text[1:] if "Label" in wanted else text


def _words(kind: str, subject: str, facts: Mapping[str, Any]) -> str:
    if kind == _TEXT:
        return str(facts["text"])
    file, key = kind.split(".")
    return _Wording(facts.get("labels", {})).format(_sentences(file)[key], subject=subject, **facts).strip()


@cache
def _sentences(file: str) -> dict[str, str]:
    text = (Path(__file__).parent / "wording" / f"{file}.yaml").read_text(encoding="utf-8")
    return dict(yaml.load(text, getattr(yaml, "CSafeLoader", yaml.SafeLoader)))
