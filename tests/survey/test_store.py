import json

from maples import read_survey
from maples.notes.note import Note, to_records
from maples.survey.population import selection_obstacle
from maples.survey.preset import presets
from maples.survey.store import facts_from, facts_record, load_survey, save_survey
from tests.surveys import people


def mothers():
    return read_survey(people({}, {}).drop(columns="id"), sample="mothers")


def test_notes_stay_records_through_the_store(tmp_path):
    survey = mothers()
    save_survey(survey, tmp_path / "survey.npz")
    stored = load_survey(tmp_path / "survey.npz")
    assert stored.about == survey.about
    assert [note.kind for note in stored.about["notes"]] == ["survey.no_id", "survey.only_parents"]
    assert to_records(stored.about["notes"]) == to_records(survey.about["notes"])
    assert selection_obstacle(stored, "women").facts["evidence"].kind == "survey.declared"


def test_facts_that_were_stored_with_sentences_alone_open():
    survey = mothers()
    record = json.loads(json.dumps(facts_record(survey.about)))
    del record["note_records"]
    assert facts_from(record) == survey.about


def test_every_note_of_a_preset_has_its_words():
    keys = [each.note for preset in presets().values() for each in (preset, *preset.forms) if each.note]
    assert keys
    assert all(Note(key if "." in key else f"survey.{key}").endswith(".") for key in keys)
