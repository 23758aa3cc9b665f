import copy
import json
import pickle

from maples.notes.labels import listed
from maples.notes.note import Note, from_record, to_record


def unseen(subject="TR11", **more):
    return Note("life_tables.young_unseen", subject, sex="women", youngest=19, share=0.123, **more)


def test_a_note_is_worded_with_labels():
    assert unseen().startswith("The window for first births sees no women under 19, and 12% had")
    assert "for {x} & co sees" in unseen("mine", labels={"mine": "{x} & co"})


def test_a_note_keeps_its_record_when_stored_or_copied():
    note = unseen()
    stored = from_record(json.loads(json.dumps(to_record(note))))
    for same in (stored, copy.deepcopy(note), pickle.loads(pickle.dumps(note))):
        assert (same, same.kind, same.subject, same.facts) == (note, note.kind, "TR11", note.facts)


def test_a_stored_sentence_stays_as_it_is():
    assert from_record("EDU is {dropped}.") == "EDU is {dropped}."


def test_lists():
    assert [listed(words) for words in ("", "a", "aba", "abc")] == ["", "a", "a and b", "a, b and c"]
