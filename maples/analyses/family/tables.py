"""indicators.csv and states.csv: simulated shares beside observed and official ones."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from maples.analyses.family.bands import ShareErrors, difference_limits, share_limits
from maples.analyses.family.shares import INDICATOR_KEYS, STATE_KEYS, FamilyShares
from maples.analyses.family.specification import BASELINE
from maples.analyses.family.statistics import OfficialShare

_BANDS = ["lower", "upper", "difference", "difference_lower", "difference_upper"]


class SimulatedScenario(NamedTuple):
    shares: FamilyShares
    errors: ShareErrors


def indicator_table(
    scenarios: Mapping[str, SimulatedScenario],
    observed: FamilyShares,
    synthetic: bool,
    official: Sequence[OfficialShare] = (),
) -> pd.DataFrame:
    blocks = [
        _with_bands(scenario, scenarios[BASELINE])
        .merge(observed.indicators, on=INDICATOR_KEYS)
        .assign(scenario=name)
        for name, scenario in scenarios.items()
    ]
    table = pd.concat(blocks, ignore_index=True)
    values = {(row.cohort, row.indicator, row.age): row.value for row in official}
    table["official"] = [values.get(tuple(key), np.nan) for key in table[INDICATOR_KEYS].to_numpy()]
    table["synthetic"] = synthetic
    return table[["scenario", *table.columns.drop(["scenario", *_BANDS]), *_BANDS]]


def _with_bands(scenario: SimulatedScenario, baseline: SimulatedScenario) -> pd.DataFrame:
    own, base = (each.shares.indicators["simulated"].to_numpy(float) for each in (scenario, baseline))
    columns = (
        *share_limits(own, scenario.errors),
        own - base,
        *difference_limits(own, scenario.errors, base, baseline.errors),
    )
    return scenario.shares.indicators.assign(**dict(zip(_BANDS, columns, strict=True)))


def state_table(baseline: FamilyShares, observed: FamilyShares) -> pd.DataFrame:
    table = baseline.states.merge(observed.states, on=STATE_KEYS)
    table.insert(list(table).index("observed") + 1, "difference", table["simulated"] - table["observed"])
    return table
