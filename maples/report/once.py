"""A note on the survey as a whole stands once in a report. Here it is taken out from beside the results."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from maples.notes.note import Note
from maples.report.section import Bullets, Part, Section

_QUALIFIERS = ("of_one_sex", "about", "in_survey")
"""The keys of the notes that only say for whom or for what another `note` holds."""
_AMONG_THE_CHECKS = "episodes.rows_left_out"


def without_survey_notes(section: Section, pointers: Mapping[str, Note]) -> Section:
    """`pointers` has for each of the survey's notes the words that lead to it."""
    return replace(section, parts=tuple(_parts(section, pointers)))


def _parts(section: Section, pointers: Mapping[str, Note]) -> Iterator[Part]:
    for part in section.parts:
        if isinstance(part, Bullets):
            if items := [kept for item in part.items if (kept := _kept(item, pointers))]:
                yield replace(part, items=list(dict.fromkeys(items)))
        elif not isinstance(part, str):
            yield part
        elif kept := _kept(part, pointers):
            yield kept
        elif section.empty and part in pointers:
            yield pointers[part]


def _kept(text: str, pointers: Mapping[str, Note]) -> str:
    """Nothing for a note on the survey. Where one is given as a reason, a pointer takes its place."""
    if text in pointers or getattr(text, "kind", "") == _AMONG_THE_CHECKS:
        return ""
    if not (isinstance(text, Note) and (inner := text.facts.get("note"))):
        return text
    kept = _kept(inner, pointers)
    if not kept and text.kind.partition(".")[2] in _QUALIFIERS:
        return ""
    return Note(text.kind, text.subject, **{**text.facts, "note": kept or pointers.get(inner, inner)})
