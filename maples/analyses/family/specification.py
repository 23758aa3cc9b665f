"""Which hazards there are and which terms each has: `model.yaml`, with a user's changes.

No numerical library is imported here, since the config is checked each time the Snakefile is read.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import pairwise
from pathlib import Path
from typing import Any

import yaml

from maples.errors import MaplesError, suggest
from maples.schema import place

FIRST_AGE, LAST_AGE = 15, 50
BASELINE = "baseline"
INDICATORS = ("birth1", "birth2", "birth3", "birth4", "union", "marriage", "marriage_dissolved")

TermChanges = Mapping[str, Mapping[str, Sequence[str]]]
"""For a hazard or a group, the terms to `add` and to `drop`."""


@dataclass(frozen=True)
class HazardTerm:
    name: str
    kind: str
    clock: str | None = None
    edges: tuple[float, ...] = ()
    reached: tuple[float, ...] = ()
    reference: str | None = None
    crosses: "HazardTerm | None" = None
    """For the kind `crossed`, the term whose effects differ by cohort."""


@dataclass(frozen=True)
class Hazard:
    name: str
    event: str
    at_risk: Mapping[str, Sequence[Any]]
    terms: tuple[HazardTerm, ...]


@dataclass(frozen=True)
class FamilySpecification:
    hazards: tuple[Hazard, ...]
    bands: Mapping[str, tuple[float, ...]]
    """For each clock, every point at which some hazard may change, from 0 on."""


@cache
def _tables() -> dict[str, Any]:
    text = (Path(__file__).parent / "model.yaml").read_text(encoding="utf-8")
    return dict(yaml.load(text, Loader=getattr(yaml, "CSafeLoader", yaml.SafeLoader)))


def hazards_named(name: object, where: str) -> list[str]:
    """The hazards that the name of a hazard or of a group stands for."""
    hazards = _tables()["hazards"]
    names = {hazard: [hazard] for hazard in hazards}
    for hazard, entry in hazards.items():
        names.setdefault(entry["event"], []).append(hazard)
    names |= {**_tables()["groups"], "all": list(hazards)}
    if name not in names:
        raise MaplesError(f"{where}: unknown hazard '{name}'. {suggest(name, names)}")
    return names[name]


def multipliers(scenario: Mapping[str, float] | None, where: str = "scenario") -> dict[str, float]:
    """A scenario's factor on each hazard that it names. A hazard named twice gets the product."""
    factors: dict[str, float] = {}
    for name, factor in (scenario or {}).items():
        hazards = hazards_named(name, where)
        if isinstance(factor, bool) or not 0 <= _number(factor) <= 1000:
            raise MaplesError(
                f"{place(where, [name])}: the multiplier {factor!r} is not allowed. "
                "Give a number from 0 (never happens) to 1000; 1 changes nothing."
            )
        factors |= {hazard: factors.get(hazard, 1.0) * float(factor) for hazard in hazards}
    return factors


def _number(value: Any) -> float:
    return math.nan if isinstance(value, str) or not hasattr(value, "__float__") else float(value)


def specify(
    terms: TermChanges | None = None,
    bands: Mapping[str, Sequence[float]] | None = None,
    model: str = "default",
    where: str = "",
) -> FamilySpecification:
    """The `model` after the changes `terms` and `bands`, which have the form of those keys in the config."""
    tables = _tables()
    clocks = _clocks(bands or {}, place(where, ["bands"]))
    chosen = _chosen_terms([*tables["models"][model], terms or {}], place(where, ["terms"]))
    hazards = tuple(
        Hazard(
            name,
            entry["event"],
            entry["at_risk"],
            tuple(_term(term, entry["clock"], clocks) for term in chosen[name]),
        )
        for name, entry in tables["hazards"].items()
    )
    points = {clock: set(edges) for clock, edges in clocks.items()}
    for term in (term for hazard in hazards for term in hazard.terms):
        if term.clock and term.kind == "bands":
            points[term.clock].update(term.edges)
    return FamilySpecification(hazards, {clock: tuple(sorted(edges)) for clock, edges in points.items()})


@cache
def _crossings() -> dict[str, str]:
    """For each TERM_by_cohort that has no entry of its own, that term."""
    terms = _tables()["terms"]
    plain = [name for name, entry in terms.items() if entry["kind"] not in ("cohort", "cohort_spline")]
    return {f"{name}_by_cohort": name for name in plain if f"{name}_by_cohort" not in terms}


def _term(name: str, own_clock: str, clocks: Mapping[str, tuple[float, ...]]) -> HazardTerm:
    if crossed := _crossings().get(name):
        return HazardTerm(name, "crossed", crosses=_term(crossed, own_clock, clocks))
    entry = _tables()["terms"][name]
    fields: dict[str, Any] = {key: tuple(v) if isinstance(v, list) else v for key, v in entry.items()}
    term = HazardTerm(name, **fields)
    if term.clock is None:
        return term
    clock = own_clock if term.clock == "own" else term.clock
    return replace(term, clock=clock, edges=term.edges or clocks[clock])


def _clocks(changes: Mapping[str, Sequence[float]], where: str) -> dict[str, tuple[float, ...]]:
    clocks = dict(_tables()["clocks"])
    for clock, edges in changes.items():
        if clock not in clocks:
            raise MaplesError(f"{where}: unknown clock '{clock}'. {suggest(clock, clocks)}")
        if not all(0 <= edge < LAST_AGE for edge in edges) or any(a >= b for a, b in pairwise(edges)):
            raise MaplesError(
                f"{place(where, [clock])}: {list(edges)} is not allowed. "
                f"Give the years at which bands begin, rising, from 0 to under {LAST_AGE}."
            )
        clocks[clock] = sorted({0, *edges})
    return {clock: tuple(edges) for clock, edges in clocks.items()}


def _chosen_terms(rounds: Sequence[TermChanges], where: str) -> dict[str, list[str]]:
    """Each hazard's terms after these changes, in their order."""
    tables = _tables()
    chosen = {name: [*tables["every_hazard"], *entry["terms"]] for name, entry in tables["hazards"].items()}
    for name, change in (item for changes in rounds for item in changes.items()):
        hazards, here = hazards_named(name, where), place(where, [name])
        add, drop = change.get("add", ()), change.get("drop", ())
        _check_change(add, drop, [term for hazard in hazards for term in chosen[hazard]], here)
        # A crossing holds the cohorts' departures from its term, so it brings that term and goes with it.
        added = [needed for term in add for needed in (_crossings().get(term, term), term)]
        dropped = {*drop, *(crossing for crossing, term in _crossings().items() if term in drop)}
        for hazard in hazards:
            chosen[hazard] = [
                term for term in dict.fromkeys([*chosen[hazard], *added]) if term not in dropped
            ]
    return chosen


def _check_change(add: Sequence[str], drop: Sequence[str], present: Sequence[str], where: str) -> None:
    known = [*_tables()["terms"], *_crossings()]
    for term in (*add, *drop):
        if term not in known:
            raise MaplesError(f"{where}: unknown term '{term}'. {suggest(term, known)}")
    for term in drop:
        if term not in present:
            listed = ", ".join(dict.fromkeys(present))
            raise MaplesError(f"{where}: there is no term '{term}' to drop. It has: {listed}.")
    for term in add:
        if (crossed := _crossings().get(term)) in drop:
            raise MaplesError(f"{where}: '{term}' needs the term '{crossed}'. Take that out of `drop`.")
