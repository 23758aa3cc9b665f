"""Events and exposure of one transition, window and sex: what splitting hands to fitting."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd
from scipy import sparse

from maples.survey.design import Design

UNKNOWN = "unknown"


@dataclass(frozen=True)
class Coding:
    """One way to group a covariate's levels."""

    code: int
    groups: Mapping[str, str]
    """Each level of the matrix, `unknown` apart, and its name under this coding, in the levels' order."""


@dataclass(frozen=True)
class Factor:
    """A covariate of a transition, as far as this survey allows it."""

    name: str
    label: str
    codings: tuple[Coding, ...]
    """In the order in which they are tried. Empty if the survey cannot give the covariate."""
    impossible: tuple[Mapping[str, tuple[str, ...]], ...] = ()
    """Combinations that cannot occur: each maps covariates to levels of the matrix, and rules out any
    combination that has one of the listed levels for every covariate named."""


@dataclass(frozen=True, eq=False)
class Counts:
    about: Mapping[str, Any]
    """`transition`, `label`, `sex`, `wl`, `cpa`, `synthetic`, `collected`, `notes`, `survey_sha256`"""
    factors: tuple[Factor, ...]
    matrix: pd.DataFrame
    """`age`, one text column per available factor, `events`, `exposure`: one row per cell with either."""
    design: Design
    psu_events: sparse.csr_array
    """PSUs × rows of `matrix`. Like `psu_exposure`, it can describe single persons: it is microdata."""
    psu_exposure: sparse.csr_array
