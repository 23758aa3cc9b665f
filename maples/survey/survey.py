"""A survey as every analysis sees it: persons and their checked dates."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, TypedDict, TypeVar

import numpy as np
import pandas as pd

from maples.arrays import Floats
from maples.errors import MaplesError
from maples.notes.note import Note
from maples.options import SEXES
from maples.survey.checks.dates import date_everyone
from maples.survey.design import Design
from maples.survey.layout import (
    BIRTHS,
    DEATHS,
    DIED_CHECKED,
    EARLIEST_AGE,
    EDUCATION,
    NEVER,
    OWN_CALENDAR,
    births_among,
)
from maples.survey.mapping.answers import Answers

UNKNOWN_CODE = 9999
"""What `to_frame` writes for an unusable year."""
_REQUIRED = {"birth": "date of birth", "int": "date of interview", "sex": "sex", "weight": "weight above 0"}
T = TypeVar("T")


class Lazy(Mapping[str, T]):
    """A mapping whose values are made when they are first asked for."""

    def __init__(self, names: Iterable[str], make: Callable[[str], T]) -> None:
        self._names, self._make = dict.fromkeys(names), make
        self._made: dict[str, T] = {}

    def __getitem__(self, name: str) -> T:
        if name not in self._names:
            raise KeyError(name)
        if name not in self._made:
            self._made[name] = self._make(name)
        return self._made[name]

    def __contains__(self, name: object) -> bool:
        return name in self._names

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)


class SurveyFacts(TypedDict, total=False):
    """What may be shared about a survey. survey.json holds it."""

    file: str | None
    sha256: str | None
    rows: int
    respondents: dict[str, int]
    """By sex."""
    interview_years: list[int]
    """The first and the last; likewise `ages`."""
    ages: list[int]
    strata: int
    psus: int
    clustered: bool
    seed: int
    earliest_age: float
    all_births: bool
    """Whether the birth history has room for every birth, and does not stop at the first few."""
    marriage_is_any_union: bool
    """Whether `marr` is when a person first married or lived with a partner."""
    labels: dict[str, str]
    """The file's variable labels, by the lower-case name under which a covariate uses the column."""
    notes: list[str]
    rates: str | None
    """In survey.json: the country from whose published rates it was simulated."""
    synthetic: bool
    """In survey.json."""
    surveys: dict[str, "SurveyFacts"]
    """In survey.json, for a country that lists several: the facts of each."""


@dataclass(frozen=True)
class Sample:
    """How the respondents of one sex differ from everyone of that sex. See `maples.survey.population`.

    Each text is the evidence, in words, and is empty where the limit does not apply.
    """

    ever_married: str = ""
    """Only those who had married were interviewed."""
    parents: str = ""
    """Only those who had a child were."""
    recent_births: str = ""
    """Not all their births are dated."""
    has_factor: bool = False
    """An all-women factor says how many never-married women each respondent stands for."""


@dataclass(frozen=True, eq=False, repr=False)
class Survey:
    persons: pd.DataFrame
    """One row per person, in an order that depends on the ids alone: `key` (a hash of the id), `weight`
    (mean 1), `sex` (1 men, 2 women), `psu` (an index into `design.strata`) and, if not stored, `id`."""
    dates: Mapping[str, Floats]
    """For each date, each person's month as 12 × year + month − 1, or NEVER, or UNUSABLE. `birth` and `int`
    are always known. A date is NEVER for a sex that was not asked for it."""
    columns: Mapping[str, pd.Categorical]
    """What fixed covariates rest on, by lower-case name, with level names as categories: `edu`, and the
    further columns that were asked for and found."""
    collected: Mapping[str, frozenset[str]]
    """For `men` and `women`, the dates and columns collected. Empty for a sex that was not surveyed."""
    design: Design
    checks: pd.DataFrame
    """`check, date, sex, cases`"""
    synthetic: bool = False
    about: SurveyFacts = field(default_factory=SurveyFacts)
    answers: Answers | None = None
    reread: Callable[..., "Survey"] | None = None
    """Reads the same source again, with further keywords of `read_survey`."""
    numbers: Mapping[str, Floats] = field(default_factory=dict)
    """Where the survey has them, with NaN for unknown: `all_women_factor`; `total`, the children ever born;
    `died`, `died2`, `died3`, 1 where that union ended by the partner's death; and `column NAME` for each
    further column of numbers that was asked for."""
    sample: Mapping[str, Sample] = field(default_factory=dict)
    """For `men` and `women`. A sex without an entry has no limits."""

    @property
    def births(self) -> tuple[str, ...]:
        """The names of the births that the survey dates: `ch1`, `ch2`, …"""
        return tuple(births_among(self.dates))

    def rows_left_out(self, sex: str) -> list[str]:
        """A note on the rows of this sex, or of none, that are in the file and in no result."""
        checks = self.checks
        rows = checks[(checks["check"] == "left_out") & checks["sex"].isin([sex, "unknown"])]
        if rows.empty:
            return []
        lacking = rows.groupby("date", sort=False)["cases"].sum()
        reasons = [f"{cases:,} with no {_REQUIRED.get(str(item), item)}" for item, cases in lacking.items()]
        return [Note("episodes.rows_left_out", reasons=reasons)]

    def notes(self, sex: str) -> list[str]:
        """What a reader of any result for this sex should know of the survey."""
        return [*self.rows_left_out(sex), *self.about.get("notes", ())]

    def redraw(self, draw: int) -> "Survey":
        """The survey under another draw of its missing months. Draw 0 is its own."""
        if not (draw and self.answers and (self.checks["check"] == "months_drawn").any()):
            return self
        return replace(self, dates=date_everyone(self.answers, self.persons, self.collected, draw)[0])

    def reported(self) -> Mapping[str, Floats]:
        """The dates before any check: only an unknown year is UNUSABLE."""
        if self.answers is None:
            return self.dates
        return date_everyone(self.answers, self.persons, self.collected, check=False)[0]

    def reported_births(self) -> Floats:
        """Births × persons, as in `reported`. Only those with an unusable birth are dated again."""
        months = np.array([self.dates[name] for name in self.births]).reshape(-1, len(self.persons))
        again = np.flatnonzero(np.isnan(months).any(axis=0))
        if self.answers and len(again):
            spans = {name: span.take(again) for name, span in self.answers.spans.items()}
            answers, persons = replace(self.answers, spans=spans), self.persons.iloc[again]
            reported, _ = date_everyone(answers, persons, self.collected, check=False)
            months[:, again] = [reported[name] for name in self.births]
        return months

    def date(self, name: str) -> Floats:
        """The months of a date, which is NEVER throughout if the survey does not hold it."""
        return self.dates[name] if name in self.dates else np.full(len(self.persons), NEVER)

    def ids(self) -> pd.Series:
        """The file's own ids: whole numbers if all are, and else text. A prepared survey on disk has none."""
        if "id" not in self.persons:
            raise MaplesError("A stored survey holds no ids. Read its file with `maples.read_survey`.")
        ids = self.persons["id"]
        return ids.astype("int64") if ids.str.fullmatch("0|[1-9][0-9]{0,14}").all() else ids

    def to_frame(self, checked: bool = True) -> pd.DataFrame:
        """The persons in the standard layout, to be read back with `unknown=[9999]` (docs/export.md).

        Missing months are drawn. With `checked=False`, a date that fails a check is kept as it was reported.
        """
        persons, psu = self.persons, self.persons["psu"].to_numpy()
        table = {"id": self.ids(), "sex": persons["sex"], "weight": persons["weight"]}
        table["stratum"] = self.design.strata[psu] + 1
        if self.design.clustered:
            table["psu"] = psu + 1
        table |= _years_and_months(self, checked)
        for died in filter(self.numbers.__contains__, DEATHS):
            table[died] = np.nan_to_num(self.numbers[died], nan=UNKNOWN_CODE).astype(np.int16)
        for name in self.numbers:
            if name == "all_women_factor" or name.startswith("column "):
                table.setdefault(name.removeprefix("column "), self.numbers[name])
        for name, levels in self.columns.items():
            in_codes = name == "edu" and set(levels.categories) <= set(EDUCATION)
            codes = {level: code for code, level in enumerate(EDUCATION, start=1)}
            text = pd.Series(levels).astype("str")
            table.setdefault(name, text.map(codes).astype("Int8") if in_codes else text)
        stated = _settings(self) | _findings(self)
        table = table | {name: value for name, value in stated.items() if name not in table}
        return pd.DataFrame(table).assign(synthetic=self.synthetic).sort_values("id", ignore_index=True)

    def __repr__(self) -> str:
        kind = "synthetic survey" if self.synthetic else "survey"
        return f"<{kind} of {len(self.persons):,} persons with the dates {', '.join(self.dates)}>"


def _years_and_months(survey: Survey, checked: bool) -> dict[str, Any]:
    reported, columns = survey.reported(), {}
    # The layout cannot say that a history lacks births. Read back, it would give rates of the few whole ones.
    incomplete = [SEXES[sex] for sex, sample in survey.sample.items() if sample.recent_births]
    unranked, births = survey.persons["sex"].isin(incomplete).to_numpy(), survey.births
    for name, months in (survey.dates if checked else reported).items():
        if name in births:
            # One unusable birth must not fill all later ranks, as if the file had no room for more.
            beyond_the_last = (reported[name] == NEVER) & (name not in BIRTHS)
            months = np.where(unranked | beyond_the_last, NEVER, months)
        year, month = np.divmod(np.where(np.isfinite(months), months, np.nan), 12)
        columns[f"y{name}"] = pd.array(np.where(np.isnan(months), UNKNOWN_CODE, year), dtype="Int16")
        columns[f"m{name}"] = pd.array(month + 1, dtype="Int8")
    return columns


def _settings(survey: Survey) -> dict[str, Any]:
    """The settings for reading that the layout can state, where the default would give another survey."""
    settings: dict[str, Any] = {}
    if survey.about.get("earliest_age", EARLIEST_AGE) != EARLIEST_AGE:
        settings["earliest_age"] = survey.about["earliest_age"]
    sex = survey.persons["sex"]
    who = {
        SEXES[name]: "mothers" if sample.parents else "ever_married" if sample.ever_married else "all"
        for name, sample in survey.sample.items()
    }
    # `all` switches off the guess from the data, so it is stated only where that guess would go wrong.
    looks_selected = any(
        (survey.date(date)[sex == code] != NEVER).all() for code in who for date in ("marr", "partn", "ch1")
    )
    if looks_selected or set(who.values()) - {"all"}:
        settings["sample"] = sex.map(who)
    return settings


def _findings(survey: Survey) -> dict[str, int]:
    """What a reader of the exported persons could not judge as it was judged in the survey's own file."""
    found = {}
    # The checks make some ends of unions unusable, which shifts the share that is of unknown kind.
    if "died" in survey.numbers and np.isnan(survey.numbers["died"]).any():
        found[DIED_CHECKED] = 1
    for note in survey.about.get("notes", ()):
        if isinstance(note, Note) and note.kind == "survey.own_calendar":
            found[OWN_CALENDAR] = note.facts["shift"]
    return found
