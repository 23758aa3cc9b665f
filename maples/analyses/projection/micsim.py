"""The export for MicSim: the rates as CSV, and the R file that reads them."""

from pathlib import Path

import pandas as pd

from maples.output import write_csv


def write_export(rates: pd.DataFrame, synthetic: bool, table: Path, script: Path) -> None:
    write_csv(rates.assign(synthetic=synthetic), table)
    script.write_bytes(Path(__file__).with_name("micsim.R").read_bytes())
