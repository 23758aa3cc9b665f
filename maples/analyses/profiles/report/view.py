"""One profile as the plot, the PDF and the page show it: plain lists by age, which view.json holds."""

import json
from pathlib import Path
from typing import TypedDict

from maples.notes.note import with_notes, with_records
from maples.output import read_json

Values = list[float | None]
"""One for each of the view's ages; None where there is none."""


class EffectView(TypedDict):
    """A level in one of the three age intervals."""

    relative_risk: float | None
    lower: float | None
    upper: float | None


class CurveView(TypedDict):
    """The baseline or a level, with the columns of profile.csv."""

    name: str
    label: str
    events: Values
    cases: Values
    exposure: Values
    raw_rate: Values
    raw_se: Values
    rate: Values
    lower: Values
    upper: Values
    relative_risk: Values
    published: Values | None
    """Rates for the baseline, and relative risks for a level."""
    effects: list[EffectView]


class CovariateView(TypedDict):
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
    levels: list[CurveView]


class ProfileView(TypedDict):
    transition: str
    label: str
    clock: str
    """`age`, or `duration` if `ages` and `knots` are completed years since the episode began."""
    sex: str
    wl: int
    window: str
    """Its length, or its years if it ends before the interview."""
    synthetic: bool
    status: str
    events: float
    cases: float | None
    """None in results that were stored without them."""
    exposure: float
    rates: str
    """The kind of rate and the window, in words."""
    options: str
    model: str
    adjusted: bool
    """Whether a level's rate holds other covariates fixed, and so need not follow its raw rates."""
    knots: list[int]
    """Empty for the smooth model, whose curves do not depend on them."""
    ages: list[int]
    extrapolated_from: int | None
    flattened: list[bool]
    """At each age, whether the rates are in a flattened tail."""
    baseline: CurveView
    covariates: list[CovariateView]
    steps: list[list[str]]
    """Of the joint model: the covariate added, and its two p-values."""
    published: str
    """What the published values are, or empty."""
    notes: list[str]
    cautions: list[str]
    """Those of the notes without which the plot would mislead."""
    not_asked: bool
    """Whether the survey lacks this sex or the dates."""


def save_view(view: ProfileView, path: Path) -> None:
    """Its numbers are plain and rounded already, which spares `write_json`'s walk over each of them."""
    notes = with_records({"notes": view["notes"], "cautions": view["cautions"]})
    text = json.dumps({**view, **notes}, ensure_ascii=False, allow_nan=False)
    path.write_text(text + "\n", encoding="utf-8", newline="")


def load_view(path: Path) -> ProfileView:
    view: ProfileView = read_json(path)
    view["notes"], view["cautions"] = with_notes([view["notes"], view["cautions"]])
    return view
