"""A prepared survey on disk, without its ids. A job loads only the dates that it uses."""

import json
from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from maples.survey.answers import Answers, Span
from maples.survey.design import Design
from maples.survey.survey import Survey

T = TypeVar("T")
_PERSONS = ("key", "weight", "sex", "psu")


class _Lazy(Mapping[str, T]):
    def __init__(self, names: Sequence[str], load: Callable[[int], T]) -> None:
        self._places, self._load = {name: place for place, name in enumerate(names)}, load
        self._loaded: dict[str, T] = {}

    def __getitem__(self, name: str) -> T:
        if name not in self._loaded:
            self._loaded[name] = self._load(self._places[name])
        return self._loaded[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._places)

    def __len__(self) -> int:
        return len(self._places)


def save_survey(survey: Survey, path: Path) -> None:
    answers = survey.answers
    assert answers is not None
    header = {
        "dates": {name: answers.spans[name].is_age for name in survey.dates},
        "columns": {name: list(column.categories) for name, column in survey.columns.items()},
        "collected": {sex: sorted(names) for sex, names in survey.collected.items()},
        "checks": survey.checks.to_dict("list"),
        "clustered": survey.design.clustered,
        "synthetic": survey.synthetic,
        "about": survey.about,
        "answers": [answers.seed, answers.earliest_age, answers.order],
    }
    arrays: dict[str, Any] = {name: survey.persons[name].to_numpy() for name in _PERSONS}
    for place, (name, months) in enumerate(survey.dates.items()):
        span = answers.spans[name]
        arrays |= {
            f"date{place}": months.astype("f4"),
            f"first{place}": span.first,
            f"width{place}": span.width,
        }
    arrays |= {f"column{place}": column.codes for place, column in enumerate(survey.columns.values())}
    with path.open("wb") as file:
        np.savez(file, header=json.dumps(header), strata=survey.design.strata, **arrays)


def load_survey(path: Path) -> Survey:
    def array(name: str) -> Any:
        with np.load(path) as archive:
            return archive[name]

    header = json.loads(str(array("header")))
    dates, is_age = list(header["dates"]), list(header["dates"].values())
    levels = list(header["columns"].values())
    spans = _Lazy(dates, lambda at: Span(array(f"first{at}"), array(f"width{at}"), is_age[at]))
    return Survey(
        persons=pd.DataFrame({name: array(name) for name in _PERSONS}),
        dates=_Lazy(dates, lambda at: array(f"date{at}").astype(np.float64)),
        columns=_Lazy(
            list(header["columns"]), lambda at: pd.Categorical.from_codes(array(f"column{at}"), levels[at])
        ),
        collected={sex: frozenset(names) for sex, names in header["collected"].items()},
        design=Design(array("strata"), header["clustered"]),
        checks=pd.DataFrame(header["checks"]),
        synthetic=header["synthetic"],
        about=header["about"],
        answers=Answers(spans, *header["answers"]),
    )
