"""indicators.csv and states.csv: simulated shares beside observed and official ones."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from maples.analyses.family.shares import INDICATOR_KEYS, STATE_KEYS, FamilyShares
from maples.analyses.family.statistics import OfficialShare


def indicator_table(
    simulated: Mapping[str, FamilyShares], observed: FamilyShares, official: Sequence[OfficialShare] = ()
) -> pd.DataFrame:
    """`simulated` is by scenario."""
    blocks = [
        shares.indicators.merge(observed.indicators, on=INDICATOR_KEYS).assign(scenario=name)
        for name, shares in simulated.items()
    ]
    table = pd.concat(blocks, ignore_index=True)
    values = {(row.cohort, row.indicator, row.age): row.value for row in official}
    table["official"] = [values.get(tuple(key), np.nan) for key in table[INDICATOR_KEYS].to_numpy()]
    return table[["scenario", *table.columns.drop("scenario")]]


def state_table(baseline: FamilyShares, observed: FamilyShares) -> pd.DataFrame:
    table = baseline.states.merge(observed.states, on=STATE_KEYS)
    table.insert(list(table).index("observed") + 1, "difference", table["simulated"] - table["observed"])
    return table
