"""A prepared survey on disk, without its ids. A job loads only the dates that it uses."""

from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from maples.array_store import StoredArrays, count_records, save_arrays
from maples.errors import MaplesError
from maples.survey.answers import Answers, Span
from maples.survey.design import Design
from maples.survey.lazy import Lazy
from maples.survey.survey import Sample, Survey

_PERSONS = ("key", "weight", "sex", "psu")


def save_survey(survey: Survey, path: Path) -> None:
    answers = survey.answers
    assert answers is not None
    header = {
        "dates": {name: answers.spans[name].is_age for name in survey.dates},
        "columns": {name: list(column.categories) for name, column in survey.columns.items()},
        "numbers": list(survey.numbers),
        "collected": {sex: sorted(names) for sex, names in survey.collected.items()},
        "sample": {sex: asdict(sample) for sex, sample in survey.sample.items()},
        "checks": survey.checks.to_dict("list"),
        "clustered": survey.design.clustered,
        "synthetic": survey.synthetic,
        "about": {name: _plain(fact) for name, fact in survey.about.items()},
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


def _plain(value: object) -> object:
    """JSON cannot hold the numbers and flags of NumPy."""
    return value.item() if isinstance(value, np.generic) else value


def load_survey(path: Path) -> Survey:
    if not count_records(path):
        raise MaplesError(f"{path} was prepared by an earlier version. Delete it, and it is prepared anew.")
    arrays = StoredArrays(path)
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
        collected={sex: frozenset(names) for sex, names in header["collected"].items()},
        design=Design(arrays["strata"], header["clustered"]),
        checks=pd.DataFrame(header["checks"]),
        synthetic=header["synthetic"],
        about=header["about"],
        answers=Answers(Lazy(header["dates"], span), *header["answers"]),
        numbers=Lazy(header["numbers"], lambda name: array("numbers", "numbers", name)),
        sample={sex: Sample(**sample) for sex, sample in header["sample"].items()},
    )
