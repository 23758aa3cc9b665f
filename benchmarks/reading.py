"""Reading released surveys, against pandas and R; and how linking births grows with their number.

maples' time is that of all of `read_survey`: the dictionary, the mapping, the month draws and the checks.
"""

import gzip
import tempfile
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any
from unittest.mock import patch

import numpy as np
import pandas as pd

from benchmarks.measure import finish, nsfg_path, run_r, seconds, target
from maples.survey.files import formats
from maples.survey.files.cells import Source
from maples.survey.files.content import Content
from maples.survey.files.dictionary import Dictionary, FixedColumn
from maples.survey.files.fixed_width import open_fixed_width
from maples.survey.read import read_survey

REPEATS = 5


def fixed_width(folder: Path) -> None:
    def read() -> None:
        births = {"survey": folder / "2002FemPreg.dat.gz", "dictionary": folder / "2002FemPreg.dct"}
        women, dictionary = folder / "2002FemResp.dat.gz", folder / "2002FemResp.dct"
        read_survey(women, preset="nsfg", dictionary=dictionary, linked={"births": births})

    used: dict[str, set[FixedColumn]] = {}

    def noting_columns(content: Content, dictionary: Dictionary) -> Source:
        source = open_fixed_width(content, dictionary)

        def read_and_note(places: Sequence[int]) -> Any:
            used.setdefault(content.name, set()).update(dictionary.columns[place] for place in places)
            return source.read(places)

        return replace(source, read=read_and_note)

    with patch.object(formats, "open_fixed_width", noting_columns):
        read()

    def read_fwf() -> None:
        for file, columns in used.items():
            with gzip.open(file) as text:
                pd.read_fwf(text, colspecs=sorted((c.start, c.end) for c in columns), header=None)

    ours, theirs = seconds(read, REPEATS), seconds(read_fwf, REPEATS)
    print(f"NSFG 2002, {sum(map(len, used.values()))} columns: {ours:.2f} s; read_fwf {theirs:.2f} s")
    target("NSFG 2002 ÷ read_fwf", ours / theirs, high=2)


def r_file(path: Path) -> None:
    timing = f'cat(min(replicate({REPEATS}, system.time(load("{path.name}"))[["elapsed"]])))'
    if (theirs := run_r("base", timing, path.parent)) is None:
        print("R is not installed, so the R file is not timed.")
        return
    ours = seconds(lambda: read_survey(path, preset="mics"), REPEATS)
    print(f"{path.name}: {ours:.2f} s; R's load {float(theirs):.2f} s")
    target("MICS ÷ R's load", ours / float(theirs), high=5)


def write_linked(folder: Path, rows: int) -> None:
    """Women of 45 with three births each on average, in no order. One row in a hundred is nobody's."""
    rng, women = np.random.default_rng(0), rows // 3
    mothers = rng.integers(0, round(1.01 * women), rows)
    born = rng.integers(1060, 1380, rows)
    pd.DataFrame({"id": range(women), "birth": 850, "int": 1390}).to_csv(folder / "women.csv", index=False)
    pd.DataFrame({"id": mothers, "born": born}).to_csv(folder / "births.csv", index=False)


def linked_births(folder: Path) -> None:
    columns = {
        "sex": {"constant": "women"},
        "birth": {"cmc": "birth"},
        "int": {"cmc": "int"},
        "births": {"linked": "births", "key": "id", "cmc": "born"},
    }
    read = partial(
        read_survey, folder / "women.csv", columns=columns, linked={"births": folder / "births.csv"}
    )
    times = []
    for rows in (100_000, 1_000_000):
        write_linked(folder, rows)
        times.append(seconds(read, REPEATS))
        print(f"{rows:,} linked rows: {times[-1]:.2f} s")
    target("ten times the linked rows", times[1] / times[0], high=12)


if __name__ == "__main__":
    if recoded := nsfg_path():
        fixed_width(recoded.with_name("nsfg"))
        r_file(recoded.with_name("MICS2014Wm.RData"))
    else:
        print("MAPLES_TEST_DATA is not set, so the released surveys are not timed.")
    with tempfile.TemporaryDirectory() as scratch:
        linked_births(Path(scratch))
    finish()
