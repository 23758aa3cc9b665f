"""A prepared survey on disk, without its ids. A job loads only the dates that it uses."""

from collections.abc import Collection, Mapping
from pathlib import Path
from typing import Any, cast

import numpy as np
import pandas as pd

from maples.array_store import StoredArrays, count_records, save_arrays, save_records
from maples.errors import MaplesError
from maples.notes.note import Note, from_record, from_records, to_record, to_records
from maples.options import SEXES
from maples.survey.design import Design
from maples.survey.mapping.answers import Answers, Span
from maples.survey.pooled import pool
from maples.survey.survey import Lazy, Sample, Survey, SurveyFacts

_PERSONS = ("key", "weight", "sex", "psu")


def save_survey(survey: Survey, path: Path) -> None:
    answers = survey.answers
    assert answers is not None
    header = {
        "dates": {name: answers.spans[name].is_age for name in survey.dates},
        "columns": {name: list(column.categories) for name, column in survey.columns.items()},
        "numbers": list(survey.numbers),
        "collected": {sex: sorted(names) for sex, names in survey.collected.items()},
        "sample": {sex: _sample_record(sample) for sex, sample in survey.sample.items()},
        "checks": survey.checks.to_dict("list"),
        "clustered": survey.design.clustered,
        "synthetic": survey.synthetic,
        "about": facts_record(survey.about),
        "answers": [answers.seed, answers.earliest_age, answers.order],
    }
    # Arrays are named by their place, since a user's names may hold any character.
    arrays: dict[str, Any] = {name: survey.persons[name].to_numpy() for name in _PERSONS}
    arrays["strata"] = survey.design.strata
    for place, (name, months) in enumerate(survey.dates.items()):
        arrays[f"date{place}"] = months.astype(np.float32)
        arrays[f"first{place}"] = answers.spans[name].first
        arrays[f"width{place}"] = answers.spans[name].width
    arrays |= {f"column{place}": column.codes for place, column in enumerate(survey.columns.values())}
    arrays |= {f"numbers{place}": numbers for place, numbers in enumerate(survey.numbers.values())}
    save_arrays(path, header, arrays, compress=False)


def facts_record(about: SurveyFacts) -> dict[str, Any]:
    """The facts as JSON holds them, here and in survey.json: the notes both as sentences and as records."""
    facts = {name: fact.item() if isinstance(fact, np.generic) else fact for name, fact in about.items()}
    return facts | {"note_records": to_records(about.get("notes", ()))}


def facts_from(record: Mapping[str, Any]) -> SurveyFacts:
    """The reverse of `facts_record`. Format 1 and 2 hold the sentences alone."""
    facts = dict(record)
    facts["notes"] = from_records(facts.pop("note_records", facts.get("notes", ())))
    return cast(SurveyFacts, facts)


def _sample_record(sample: Sample) -> dict[str, Any]:
    return {name: to_record(fact) if isinstance(fact, Note) else fact for name, fact in vars(sample).items()}


def _sample_from(record: Mapping[str, Any]) -> Sample:
    evidence = {name: from_record(fact) for name, fact in record.items() if isinstance(fact, Mapping)}
    return Sample(**{**record, **evidence})


def join_stores(paths: Mapping[str, Path], path: Path) -> None:
    """Copy several prepared surveys into one store, a record for each, under their names."""
    stores = {name: StoredArrays(each) for name, each in paths.items()}
    save_records(
        path, (({**each.header, "name": name}, each) for name, each in stores.items()), compress=False
    )


def load_survey(path: Path, sexes: Collection[str] = SEXES) -> Survey:
    """A sex that is not among `sexes` counts as not surveyed. The weights and the design stay as they are."""
    if not (records := count_records(path)):
        raise MaplesError(f"{path} was prepared by an earlier version. Delete it, and it is prepared anew.")
    stores = [StoredArrays(path, record) for record in range(records)]
    if "name" not in stores[0].header:
        return _stored_survey(stores[0], sexes)
    return pool({store.header["name"]: _stored_survey(store, sexes) for store in stores})


def _stored_survey(arrays: StoredArrays, sexes: Collection[str]) -> Survey:
    header = arrays.header

    def array(kind: str, listed_under: str, name: str) -> Any:
        return arrays[f"{kind}{list(header[listed_under]).index(name)}"]

    def span(name: str) -> Span:
        return Span(array("first", "dates", name), array("width", "dates", name), header["dates"][name])

    def column(name: str) -> pd.Categorical:
        return pd.Categorical.from_codes(array("column", "columns", name), header["columns"][name])

    return Survey(
        persons=pd.DataFrame({name: arrays[name] for name in _PERSONS}),
        dates=Lazy(header["dates"], lambda name: array("date", "dates", name).astype(np.float64)),
        columns=Lazy(header["columns"], column),
        collected={
            sex: frozenset(names if sex in sexes else ()) for sex, names in header["collected"].items()
        },
        design=Design(arrays["strata"], header["clustered"]),
        checks=pd.DataFrame(header["checks"]),
        synthetic=header["synthetic"],
        about=facts_from(header["about"]),
        answers=Answers(Lazy(header["dates"], span), *header["answers"]),
        numbers=Lazy(header["numbers"], lambda name: array("numbers", "numbers", name)),
        sample={sex: _sample_from(sample) for sex, sample in header["sample"].items()},
    )
