"""What fit.json holds, which is `Profile.fit`. Keys that are not required are absent from older results.

A number that could not be estimated is NaN, and None once it has been through the file.
"""

from typing import Any, NotRequired, TypedDict


class Smoothness(TypedDict):
    """Of the spline of age in the first imputation."""

    penalty: float
    edf: float
    """The effective degrees of freedom of the whole model."""
    fitted_by: NotRequired[str]
    """Whose coefficients this model has: `pygam`, or `newton` for the penalty search's own."""


class Pvalues(TypedDict):
    pvalue: float
    """Design-based."""
    pvalue_deviance: float
    """The original program's test."""


class CovariateRecord(Smoothness, Pvalues):
    label: str
    available: bool
    """Whether the survey can give it."""
    code: int
    """Of the coding that was fitted. A dropped covariate has 0, and no levels."""
    levels: list[str]
    groups: dict[str, str]
    """Each level of matrix.csv, and the one of `levels` that holds it."""
    ordered: NotRequired[bool]
    """True for PERIOD, COHORT and START_AGE, whose levels have rows only where they were observed."""
    pvalue_misfit: NotRequired[float]
    """Of the three intervals being enough, against effects that change smoothly with age."""


class StepRecord(Pvalues):
    """A covariate of the joint model, tested given those before it."""

    covariate: str


class DesignRecord(TypedDict):
    psus: int
    strata: int
    degrees_of_freedom: int
    clustered: bool


class Confirmation(TypedDict):
    models: int
    """Of the published method, in the first imputation."""
    confirmed: int
    """How many of them have pyGAM's coefficients."""


class FitRecord(TypedDict):
    transition: str
    label: str
    clock: NotRequired[str]
    """`age`, or `duration` if that is what the ages of the tables and of this record stand for."""
    sex: str
    synthetic: bool
    status: str
    """`ok`, `too_few_events` or `not_collected`"""
    options: dict[str, Any]
    """The fields of `Options`."""
    events: float
    exposure: float
    left_out: NotRequired[float]
    """The share of the respondents of this sex who are left out of the transition for an unusable date."""
    earlier_events: NotRequired[float]
    """The weighted events that the longest window would add."""
    knots: list[int]
    """Two ages, or none without a fit."""
    quantiles: dict[str, int]
    """The ages `q05`, `q10`, `q50`, `q90` and `q95` of the events."""
    baseline: Smoothness
    covariates: dict[str, CovariateRecord]
    steps: list[StepRecord]
    design: DesignRecord
    flattened: NotRequired[dict[str, bool]]
    """What `lft` and `rgt` came to. Only with a fit."""
    notes: list[str]
    """Each is a `Note`. The file has their sentences here, and their records under `note_records`."""
    survey_notes: NotRequired[list[str]]
    """Those of the survey as a whole, which are the same in all its profiles."""
    fitted_by: NotRequired[str]
    """`pygam`, or `newton` if pyGAM ran away in any model of the published method. Only with a fit."""
    pygam: NotRequired[Confirmation]
    survey_sha256: str | None
    interview_years: NotRequired[list[int]]
    """The first and the last."""
    versions: dict[str, str]
