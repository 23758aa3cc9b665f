"""Statuses, options and levels in the words that the plots, the PDF and the page share."""

import math
import re
from collections.abc import Mapping
from typing import Any

STATUS = {"ok": "fitted", "too_few_events": "too few events", "not_collected": "not collected"}
NO_FIT = {
    "too_few_events": "Too few events to fit a profile: only the raw rates are shown.",
    "not_collected": "Not collected: the survey does not hold this transition for this sex.",
}
NOTHING_FITTED = (
    "No profile could be fitted: each transition has too few events or was not collected. "
    "A longer window (wl) or a lower nmin helps where events are few."
)
ABOUT_SYNTHETIC = (
    "This survey is synthetic: its respondents were simulated. Its results show what maples does, "
    "and are not estimates for this country."
)
HOW_TO_READ = (
    "A rate is weighted events per weighted person-year at risk. The baseline is the smoothed rate of "
    "everyone at risk, and a level's rate is the baseline times its relative risk at that age.",
    "The two knots cut the ages into three intervals with about a third of the events each. A level has one "
    "effect in each interval, against the geometric mean of the levels. Its relative risk blends the three "
    "and is set against the baseline. Levels with too few events in an interval are merged.",
    "Bands, confidence intervals and the first p-value allow for weights, clusters and strata. A covariate "
    "is drawn in grey if that p-value is 0.05 or more. The deviance test is the original program's: it "
    "ignores the design, rejects too often, and is given only for comparison.",
)
TESTS = ("p, design-based", "p, deviance test")
STEPS = "Steps of the joint model: each covariate given those before it"
MISSING = "–"

_SMOOTHING = {"ubre": "UBRE", "reml": "REML"}
_MODELS = {"separate": "one model for each covariate", "joint": "one joint model of the covariates"}
_TAILS = {
    (True, True): "both tails flattened",
    (True, False): "the young tail flattened",
    (False, True): "the old tail flattened",
    (False, False): "neither tail flattened",
}
_BUILT_IN = ("EDU", "MAR", "CHI", "LIV")


def level(covariate: str, name: str) -> str:
    """Built-in levels in words. Users' own keep their spelling."""
    return name.replace("_plus", " or more").replace("_", " ") if covariate in _BUILT_IN else name


def title(transition: str, label: str) -> str:
    return transition if label in ("", transition) else f"{transition}: {label}"


def transition_order(name: str) -> tuple[int, str]:
    """TR2 before TR10, and users' own last."""
    return (int(name[2:]), "") if re.fullmatch(r"TR[0-9]+", name) else (10**6, name)


def pvalue(value: float | None) -> str:
    if value is None or math.isnan(value):
        return MISSING
    # Rounded down, so that what is significant never prints as 0.050.
    return "< 0.001" if value < 0.001 else f"{math.floor(value * 1000 + 1e-9) / 1000:.3f}"


def test(value: float | None) -> str:
    if value is None:
        return "no test"
    return f"p {pvalue(value)}" if value < 0.001 else f"p = {pvalue(value)}"


def rates(chosen: Mapping[str, Any]) -> str:
    return f"{'cohort-period' if chosen['cpa'] else 'cohort-age'} rates, {chosen['wl']}-year window"


def options(chosen: Mapping[str, Any]) -> str:
    parts = [
        rates(chosen).capitalize(),
        f"ages {chosen['minage']}–{chosen['maxage']}",
        f"at least {chosen['nmin']:g} events (nmin)",
        _TAILS[chosen["lft"], chosen["rgt"]],
        f"smoothing by {_SMOOTHING[chosen['smoothing']]}",
        _MODELS[chosen["model"]],
    ]
    if chosen["imputations"] > 1:
        parts.append(f"{chosen['imputations']} imputations of missing months, pooled by Rubin's rules")
    if chosen["extrapolate_to"] is not None:
        parts.append(f"extrapolated to age {chosen['extrapolate_to']}")
    return "; ".join(parts) + "."


def intervals(knots: list[int]) -> list[str]:
    low, high = knots
    return [f"under {low}", f"{low}–{high}" if low < high else str(low), f"over {high}"]
