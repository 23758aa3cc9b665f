"""A fitted age profile."""

from dataclasses import dataclass
from typing import Any

import pandas as pd


@dataclass(frozen=True, eq=False, repr=False)
class Profile:
    table: pd.DataFrame
    """profile.csv: `age, covariate, level, events, exposure, raw_rate, raw_se, rate, lower, upper,
    relative_risk, extrapolated, synthetic`"""
    effects: pd.DataFrame
    """effects.csv: `covariate, level, interval, events, relative_risk, lower, upper, pvalue,
    pvalue_deviance, synthetic`"""
    combinations: pd.DataFrame
    """combinations.csv: `age`, one column per covariate, `rate, lower, upper, extrapolated, synthetic`"""
    fit: dict[str, Any]
    """fit.json: `transition`, `label`, `sex`, `synthetic`, `status`, `options`, `events`, `exposure`, `knots`
    (two ages, or empty), `quantiles` (`q05`, `q10`, `q50`, `q90`, `q95`), `baseline` (`penalty`, `edf`),
    `covariates` (by name: `label`, `available`, `code`, `levels`, `penalty`, `edf`, `pvalue`,
    `pvalue_deviance`; a dropped one has code 0 and no levels), `steps` (of the joint model: `covariate`,
    `pvalue`, `pvalue_deviance`), `design` (`psus`, `strata`, `degrees_of_freedom`), `notes`,
    `survey_sha256`, `versions`"""

    @property
    def status(self) -> str:
        """`ok`, `too_few_events` or `not_collected`"""
        return str(self.fit["status"])
