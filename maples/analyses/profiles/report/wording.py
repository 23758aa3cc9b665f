"""Statuses and options in the words that the plots, the PDF and the page share."""

import re
from collections.abc import Collection, Mapping
from typing import Any

from maples.analyses.profiles.report.view import ProfileView
from maples.options import AGE, DURATION
from maples.report.section import pvalue_text

SECTION_TITLE = "Age profiles"
AXES = {AGE: "Age (years)", DURATION: "Duration (completed years)"}
INTERVAL = {AGE: "age interval", DURATION: "interval of duration"}
STATUS = {"ok": "fitted", "too_few_events": "too few events", "not_collected": "not collected"}
NO_FIT = {"too_few_events": "Too few events to fit a profile: only the raw rates are shown."}
NOTHING_FITTED = (
    "No profile could be fitted: each transition has too few events or was not collected. "
    "Where a longer window (wl) would give enough events, the profile's note says so."
)
ADJUSTED = (
    "Joint model: a level's rate holds the other covariates fixed, so it need not follow its raw rates."
)
_ON_RATES = (
    "A rate is weighted events per weighted person-year at risk; cases are the events without weights. The "
    "baseline is the smoothed rate of everyone at risk, and a level's rate is the baseline times its "
    "relative risk at that {clock}. A band that is open to the top has no upper limit that the data could "
    "set. Where a tail is flattened towards zero, no band is drawn."
)
_ON_INTERVALS = (
    "The two knots cut the {clocks} into three intervals with about a third of the events each. A level has "
    "one effect in each interval, against the geometric mean of the levels. Its relative risk blends the "
    "three and is set against the baseline. Levels with too few events in an interval are merged."
)
_ON_SMOOTH = (
    "In the smooth model each level has a curve of its own, drawn towards the others where its events are "
    "few."
)
_ON_KNOTS = (
    "Where a plot marks two knots, a level's relative risk is estimated below, between and above them, and "
    "the three are blended."
)
_ON_DURATION = (
    "A duration is the completed years since the marriage, union or other date that starts the time at risk. "
    "The longest durations are reached only by those who began young."
)
_ON_TESTS = (
    "Bands and tests allow for weights, clusters and strata. A covariate is drawn in grey if the p-value of "
    "its differences is 0.05 or more."
)
_ON_DEVIANCE = (
    "The code and the deviance test are the original program's, and are given for comparison with its "
    "reports. That test ignores the sample design and rejects too often, so quote the design-based one."
)
TESTS = ("p, design-based", "p, deviance test")
STEPS = "Steps of the joint model: each covariate given those before it"

_SMOOTHING = {"ubre": "the unbiased risk estimator (UBRE)", "reml": "restricted maximum likelihood (REML)"}
_MODELS = {
    "smooth": "a smooth curve for each level",
    "separate": "one model for each covariate",
    "joint": "one joint model of the covariates",
}
_TAILS = {
    (True, True): "both tails flattened",
    (True, False): "the young tail flattened",
    (False, True): "the old tail flattened",
    (False, False): "neither tail flattened",
}
_TAILS_OF_DURATION = {(False, True): "the longest durations flattened", (False, False): "nothing flattened"}


def section_title(clocks: Collection[str]) -> str:
    if DURATION not in clocks:
        return SECTION_TITLE
    return "Profiles by age and by duration" if AGE in clocks else "Profiles by duration"


def how_to_read(models: Collection[str], clocks: Collection[str] = (AGE,)) -> list[str]:
    """The paragraphs that explain profiles of these models and clocks, with their tables."""
    return [*on_the_plots(models, clocks), *on_the_tables(models, clocks)]


def on_the_plots(models: Collection[str], clocks: Collection[str]) -> list[str]:
    on_models = [_ON_KNOTS] * bool(set(models) - {"smooth"}) + [_ON_SMOOTH] * ("smooth" in models)
    texts = [_ON_RATES, *[_ON_DURATION] * (DURATION in clocks), " ".join([*on_models, _ON_TESTS])]
    return _for_clocks(texts, clocks)


def on_the_tables(models: Collection[str], clocks: Collection[str]) -> list[str]:
    return _for_clocks([_ON_INTERVALS, _ON_DEVIANCE] if set(models) - {"smooth"} else [], clocks)


def _for_clocks(texts: Collection[str], clocks: Collection[str]) -> list[str]:
    named = sorted(set(clocks)) or [AGE]
    return [text.format(clock=" or ".join(named), clocks="s or ".join(named) + "s") for text in texts]


def counted(view: ProfileView, decimals: int = 0) -> str:
    events = f"{view['events']:,.{decimals}f} weighted events"
    return events if view["cases"] is None else f"{events}, {view['cases']:,.0f} cases"


def title(transition: str, label: str) -> str:
    return transition if label in ("", transition) else f"{transition}: {label}"


def transition_order(name: str) -> tuple[int, str]:
    """TR2 before TR10, and users' own last."""
    return (int(name[2:]), "") if re.fullmatch(r"TR[0-9]+", name) else (10**6, name)


def test(value: float | None) -> str:
    if value is None:
        return "no test"
    return f"p {pvalue_text(value)}" if value < 0.001 else f"p = {pvalue_text(value)}"


def window(chosen: Mapping[str, Any]) -> str:
    years, until = chosen["wl"], chosen.get("until")
    if not until:
        return f"{years}-year window"
    return f"{until - years + 1}–{until}" if years > 1 else str(until)


def rates(chosen: Mapping[str, Any], clock: str = AGE) -> str:
    if clock == DURATION:
        return f"rates by duration, {window(chosen)}"
    return f"{'cohort-period' if chosen['cpa'] else 'cohort-age'} rates, {window(chosen)}"


def options(chosen: Mapping[str, Any], clock: str = AGE) -> str:
    """`lft` and `rgt` are `auto` only where nothing was fitted."""
    tails = _TAILS if clock == AGE else _TAILS_OF_DURATION
    parts = [
        rates(chosen, clock).capitalize(),
        f"ages {chosen['minage']}–{chosen['maxage']}" if clock == AGE else "all durations",
        f"at least {chosen['nmin']:g} events (nmin)",
        tails.get((chosen["lft"], chosen["rgt"]), "tails flattened where the process has died down"),
        f"smoothing by {_SMOOTHING[chosen['smoothing']]}",
        _MODELS[chosen["model"]],
    ]
    if chosen["imputations"] > 1:
        parts.append(f"{chosen['imputations']} imputations of missing months, pooled by Rubin's rules")
    if chosen["extrapolate_to"] is not None:
        parts.append(f"extrapolated to {clock} {chosen['extrapolate_to']}")
    return "; ".join(parts) + "."


def intervals(knots: list[int]) -> list[str]:
    low, high = knots
    return [f"under {low}", f"{low}–{high}" if low < high else str(low), f"over {high}"]
