"""Processes as data: those of processes.yaml, and those of a user's `define`."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import yaml

from maples.episodes.definitions import is_own_date
from maples.errors import MaplesError
from maples.schema import validate
from maples.survey.layout import DEATH_OF_END, DEATHS, standard_name

ANY = "any"
"""The outcome that is the sum of all others, or the only one."""

DERIVED = {
    "direct_marriage": ("partn", "marr"),
    "first_cohabitation": ("partn", "marr"),
    "marr_separation": ("diss", "partn", "marr"),
    "marr_death": ("diss", "partn", "marr"),
    **{f"{end}_{how}": (end, died) for end, died in DEATH_OF_END.items() for how in ("separation", "death")},
}
"""The dates that dates.py works out, each with what a survey must hold. It falls on the first of those."""


def rests_on(dates: Iterable[str]) -> list[str]:
    """What a survey must hold for these dates."""
    needed = (name for date in dates for name in DERIVED.get(date, (date,)))
    return [name for name in dict.fromkeys(needed) if name != "birth"]


def falls_on(date: str) -> str:
    return DERIVED.get(date, (date,))[0]


@dataclass(frozen=True)
class Process:
    name: str
    label: str
    start: str
    outcomes: Sequence[Sequence[str]]
    """The name and the date of each. Of two in one month, the one listed first counts."""
    fallbacks: Sequence[Mapping[str, Any]] = ()
    note: str = ""

    @classmethod
    def from_entry(cls, name: str, entry: Mapping[str, Any]) -> "Process":
        label, start = str(entry.get("label", name)), standard_name(entry["start"])
        return cls(name, label, start, _outcomes(entry["outcomes"]), entry.get("fallbacks", ()))

    @property
    def by_age(self) -> bool:
        return self.start == "birth"

    @property
    def ends(self) -> list[str]:
        return [date for _, date in self.outcomes]

    @property
    def needs(self) -> list[str]:
        return rests_on([self.start, *self.ends])

    @property
    def forms(self) -> list["Process"]:
        """Itself, and then what stands in for it where a survey lacks some of its dates."""
        others = [
            replace(self, outcomes=_outcomes(each["outcomes"]), note=each.get("note", ""))
            for each in self.fallbacks
        ]
        return [self, *others]

    @property
    def extra_dates(self) -> list[str]:
        """The dates to read from a survey besides those of the standard layout."""
        return [name for name in self.needs if is_own_date(name) and name not in DEATHS]


def _outcomes(written: str | Sequence[str] | Mapping[str, str]) -> list[list[str]]:
    if isinstance(written, Mapping):
        return [[str(name), standard_name(date)] for name, date in written.items()]
    dates = [standard_name(date) for date in ([written] if isinstance(written, str) else written)]
    return [[ANY, dates[0]]] if len(dates) == 1 else [[date, date] for date in dates]


_TEXT = Path(__file__).with_name("processes.yaml").read_text(encoding="utf-8")
SHIPPED_PROCESSES = {
    name: Process.from_entry(name, entry)
    for name, entry in yaml.load(_TEXT, Loader=getattr(yaml, "CSafeLoader", yaml.SafeLoader)).items()
}


def own_process(name: str, entry: Any, where: str) -> Process:
    """An entry of `define.processes`, checked."""
    validate(entry, "process", where)
    if not name.strip() or name.casefold() in (*SHIPPED_PROCESSES, "birth_interval"):
        raise MaplesError(f"{where}: this name is defined already. Choose another.")
    process = Process.from_entry(name, entry)
    dates = [process.start, *process.ends]
    if len(set(dates)) < len(dates):
        raise MaplesError(f"{where}: a date is named twice. The start and the outcomes must differ.")
    if "int" in dates or "birth" in process.ends:
        raise MaplesError(f"{where}: `birth` can only start a process, and `int` ends each one. Remove it.")
    if marks := set(dates) & set(DEATHS):
        raise MaplesError(
            f"{where}: `{min(marks)}` is no date. For the two ends of a union, write "
            "`outcomes: {separation: diss_separation, death: diss_death}`."
        )
    if len(process.outcomes) > 1 and ANY in (outcome for outcome, _ in process.outcomes):
        raise MaplesError(f"{where}: `{ANY}` is the sum of all outcomes. Give that outcome another name.")
    return process
