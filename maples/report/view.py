"""One profile as the plot, the PDF and the page show it: plain lists by age, which view.json holds."""

from pathlib import Path
from typing import TypedDict

from maples.output import read_json

Values = list[float | None]
"""One for each of the view's ages; None where there is none."""


class Effect(TypedDict):
    """A level in one of the three age intervals."""

    events: float
    relative_risk: float | None
    lower: float | None
    upper: float | None


class Level(TypedDict):
    name: str
    label: str
    rate: Values
    lower: Values
    upper: Values
    relative_risk: Values
    published: Values | None
    """Relative risks."""
    effects: list[Effect]


class Covariate(TypedDict):
    name: str
    label: str
    code: int
    outcome: str
    """How many levels were kept, or why none."""
    pvalue: str
    pvalue_deviance: str
    test: str
    """The design-based test, in words."""
    grey: bool
    levels: list[Level]


class Baseline(TypedDict):
    events: Values
    exposure: Values
    raw_rate: Values
    raw_se: Values
    rate: Values
    lower: Values
    upper: Values
    published: Values | None


class View(TypedDict):
    transition: str
    label: str
    sex: str
    wl: int
    synthetic: bool
    status: str
    events: float
    exposure: float
    rates: str
    """The kind of rate and the window, in words."""
    options: str
    knots: list[int]
    ages: list[int]
    extrapolated_from: int | None
    baseline: Baseline
    covariates: list[Covariate]
    steps: list[list[str]]
    """Of the joint model: the covariate added, and its two p-values."""
    published: str
    """What the published values are, or empty."""
    notes: list[str]


def load_view(path: Path) -> View:
    view: View = read_json(path)
    return view
