"""A million lives from the family model, against a plain loop over persons; and memory by their number."""

import bisect
import math
import random
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.measure import cost, finish, seconds, target
from maples.analyses.family import states
from maples.analyses.family.cohort import simulate_cohort
from maples.analyses.family.fit import fit_family_model
from maples.analyses.family.rates import FamilyRates
from maples.simulation.synthetic import synthetic_survey

COHORT = 1960
_SIMULATE = """
import sys, pathlib, dataclasses
from maples.analyses.family.shares import simulated_shares
from maples.analyses.family.rates import FamilyRates
rates = FamilyRates.load(pathlib.Path(sys.argv[1]))
simulated_shares(dataclasses.replace(rates, cohorts=rates.cohorts[:1]), int(sys.argv[2]), 1, {})
"""


def plain_lives(rates: FamilyRates, cohort: int, women: int) -> Iterator[dict[str, list[float]]]:
    """The same model, one woman and one hazard at a time. It shares no simulation code with the engine."""
    logs = {axis: table[:, list(rates.cohorts).index(cohort)].tolist() for axis, table in rates.logs.items()}
    rng = random.Random(1)
    for _ in range(women):
        yield _plain_life(rates, logs, rng)


def _plain_life(
    rates: FamilyRates, logs: dict[str, list[list[float]]], rng: random.Random
) -> dict[str, list[float]]:
    life: dict[str, list[float]] = {name: [] for name in ("birth", "union", "marriage", "separation")}
    status, cohabited, now, due, origins = states.NEVER, False, rates.start, math.inf, {"age": 0.0}
    while now < 50:
        if now >= due:
            life["birth"] = (life["birth"] + [now] * (1 + (rng.random() < rates.twins)))[: states.CHILDREN]
            origins["since_birth"], due = now, math.inf
        parity = len(life["birth"])
        own = sum(birth > origins.get("union_duration", math.inf) for birth in life["birth"])
        traits = (
            status,
            len(life["union"]),
            parity,
            due < math.inf,
            (own > 0) + (0 < own == parity),
            cohabited,
        )
        places, until = {"state": 0}, min(due, 50)
        for trait, size in zip(traits, states.SHAPE, strict=True):
            places["state"] = places["state"] * size + trait
        for clock, origin in origins.items():
            edges = rates.bands[clock]
            places[clock] = place = bisect.bisect_right(edges, now - origin + 1e-9)
            until = min(until, origin + edges[place]) if place < len(edges) else until
        hazards = [
            math.exp(sum(logs[axis][number][place] for axis, place in places.items()))
            for number in range(len(rates.hazards))
        ]
        now = min(until, now + rng.expovariate(sum(hazards)) if any(hazards) else until)
        if now == until:
            continue
        (event,) = rng.choices(list(rates.hazards.values()), hazards)
        if event == "conception":
            due = now + states.PREGNANCY
        elif event == "separation":
            life[event].append(now)
            origins = {clock: origins[clock] for clock in ("age", "since_birth") if clock in origins}
            status, cohabited, origins["since_union"] = states.SEPARATED, False, now
        else:
            if status != states.COHABITING:
                life["union"].append(now)
                origins.pop("since_union", None)
                origins["union_duration"] = now
            if event == "marriage":
                life[event].append(now)
                cohabited, origins["marriage_duration"] = status == states.COHABITING, now
            status = states.MARRIED if event == "marriage" else states.COHABITING
    return life


if __name__ == "__main__":
    rates = fit_family_model(synthetic_survey("france", 20_000)).rates
    engine = seconds(lambda: sum(1 for _ in simulate_cohort(rates, COHORT, 1_000_000, seed=1)))
    plain = 100 * seconds(lambda: sum(1 for _ in plain_lives(rates, COHORT, 10_000)))
    print(f"a million lives on one core: {engine:.1f} s; the plain loop, from 10,000: {plain:.0f} s")
    target("plain loop ÷ engine", plain / engine, low=50)
    with tempfile.TemporaryDirectory() as folder:
        rates.save(path := Path(folder) / "rates.npz")
        few, many = (
            cost(sys.executable, "-c", _SIMULATE, path, lives).megabytes for lives in (200_000, 1_000_000)
        )
    target("MB for a million lives", many, high=2000)
    target("memory, 1,000,000 ÷ 200,000 lives", many / few, high=1.1)
    finish()
