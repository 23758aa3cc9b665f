"""Demonstration surveys: lives from the published rates, with the gaps and faults of the real surveys."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
from pyarrow import csv

from maples.errors import MaplesError, suggest
from maples.multistate.engine import chunks, live
from maples.options import DEFAULT_SEED, SEXES
from maples.simulation.lives import FIRST_AGE, Lives
from maples.simulation.published import aligned_hazards, education_shares
from maples.survey.layout import BIRTHS


@dataclass(frozen=True)
class _Original:
    year: int
    oldest: int
    not_collected: tuple[str, ...] = ()
    not_for_men: tuple[str, ...] = ()
    without_months: tuple[str, ...] = ()


_ORIGINALS = {
    "france": _Original(2005, 79),
    "italy": _Original(2003, 95, ("diss", "partn2", "diss2", "partn3", "diss3"), (), ("exit", "div", "ved")),
    "netherlands": _Original(2003, 63, not_for_men=BIRTHS),
}
_YOUNGEST, _THINNING_FROM, _NONE_AT = 18, 60, 96
_MISSING_MONTHS, _IMPOSSIBLE_DATES = 0.01, 0.001


def synthetic_survey(rates: str, respondents: int, seed: int = DEFAULT_SEED) -> pd.DataFrame:
    """A survey in the standard layout, from the published rates of `france`, `italy` or `netherlands`."""
    return pd.concat(survey_parts(rates, respondents, seed), ignore_index=True)


def survey_parts(rates: str, respondents: int, seed: int) -> Iterator[pd.DataFrame]:
    if rates not in _ORIGINALS:
        raise MaplesError(f"No rates were published for '{rates}'. {suggest(rates, _ORIGINALS)}")
    first_id = 1
    for sex, code in SEXES.items():
        for size, rng in chunks((respondents + code - 1) // 2, seed, list(_ORIGINALS).index(rates), code):
            yield _respondents(rates, sex, np.arange(first_id, first_id + size), rng)
            first_id += size


def write_survey(parts: Iterator[pd.DataFrame], path: Path) -> None:
    with path.open("wb") as file:
        for number, part in enumerate(parts):
            if number == 0:
                file.write(("\t".join(part.columns) + "\n").encode())
            options = csv.WriteOptions(include_header=False, delimiter="\t")
            csv.write_csv(pa.Table.from_pandas(part, preserve_index=False), file, options)


def _respondents(country: str, sex: str, ids: np.ndarray, rng: np.random.Generator) -> pd.DataFrame:
    original, size = _ORIGINALS[country], len(ids)
    ages = np.arange(_YOUNGEST, original.oldest + 1)
    density = np.minimum((_NONE_AT - ages) / (_NONE_AT - _THINNING_FROM), 1)
    interview = 12 * original.year + rng.integers(8, 12, size)
    birth = interview - 12 * rng.choice(ages, size, p=density / density.sum()) - rng.integers(0, 12, size)
    origin = 12 * (birth // 12)
    education = rng.choice(4, size, p=education_shares(country, sex))
    lives = Lives(aligned_hazards(country, sex, original.oldest), education)
    live(lives, np.full(size, float(FIRST_AGE)), (interview + 0.5 - origin) / 12, rng)

    weight = rng.lognormal(0, 0.35, size).round(4)
    columns = {"id": ids, "weight": weight, "sex": SEXES[sex], "edu": education + 1}
    months = {"birth": birth, "int": interview}
    for name, time in lives.dates.items():
        if name not in original.not_collected:
            asked = np.isfinite(time) & (sex == "women" or name not in original.not_for_men)
            month = np.where(asked, origin + np.floor(12 * time + 1e-9), np.nan)
            # A slip of the pen puts the event in the year after the interview.
            months[name] = np.where(asked & (rng.random(size) < _IMPOSSIBLE_DATES), interview + 12, month)
    for name, month in months.items():
        columns[f"y{name}"] = pd.array(month // 12, dtype="Int16")
        if name not in original.without_months:
            forgotten = (rng.random(size) < _MISSING_MONTHS) & (name not in ("birth", "int"))
            columns[f"m{name}"] = pd.array(np.where(forgotten, np.nan, month % 12 + 1), dtype="Int8")
    return pd.DataFrame(columns).assign(synthetic=True)
