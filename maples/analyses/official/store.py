"""official/baselines.csv and yearly_totals.json"""

from pathlib import Path

import pandas as pd

from maples.analyses.official.result import Baseline, Baselines
from maples.output import read_csv, read_json, write_csv, write_json

_COLUMNS = ["rate", "estimate", "source", "calibrated"]


def save_baselines(baselines: Baselines, synthetic: bool, path: Path) -> None:
    columns = ["transition", "sex", "age", *_COLUMNS, "cpa"]
    blocks = [
        baseline.by_age.reset_index().assign(transition=name, sex=sex, cpa=baseline.cpa)
        for (name, sex), baseline in baselines.items()
    ]
    table = pd.concat(blocks)[columns] if blocks else pd.DataFrame(columns=columns)
    write_csv(table.assign(synthetic=synthetic), path)


def load_baselines(path: Path) -> dict[tuple[str, str], Baseline]:
    return {
        key: Baseline(bool(rows["cpa"].all()), rows.set_index("age")[_COLUMNS])
        for key, rows in read_csv(path).groupby(["transition", "sex"], sort=False)
    }


def save_yearly_totals(totals: "pd.Series[float]", path: Path) -> None:
    write_json(totals.to_dict(), path)


def load_yearly_totals(path: Path) -> "pd.Series[float]":
    return pd.Series({int(year): total for year, total in read_json(path).items()}, dtype=float)
