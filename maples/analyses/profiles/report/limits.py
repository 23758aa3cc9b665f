"""How much of a profile its plot shows. What rests on few events must not flatten the rest."""

from collections.abc import Sequence

import numpy as np

from maples.analyses.profiles.report.view import CurveView, ProfileView, Values
from maples.arrays import Floats


def as_array(values: Values) -> Floats:
    return np.array(values, dtype=float)


def observed(view: ProfileView, level: CurveView) -> CurveView:
    """A level without the ages below and above those at which anyone had it, unless they are extrapolated."""
    seen = np.flatnonzero(as_array(level["exposure"]) > 0)
    if not seen.size:
        return level
    first, last = seen[0], seen[-1] if view["extrapolated_from"] is None else len(view["ages"])

    def cut(values: Values) -> Values:
        return [value if first <= place <= last else None for place, value in enumerate(values)]

    return level | {
        "rate": cut(level["rate"]),
        "lower": cut(level["lower"]),
        "relative_risk": cut(level["relative_risk"]),
    }


def _central(curve: CurveView) -> slice:
    """The ages that hold the middle nine tenths of the events."""
    events = np.nan_to_num(as_array(curve["events"])).cumsum()
    first, last = np.searchsorted(events, [0.05 * events[-1], 0.95 * events[-1]])
    return slice(first, last + 1)


def _highest(*arrays: Floats) -> float:
    return float(np.nanmax(np.concatenate([[0.0], *arrays])))


def highest_rate(curves: Sequence[CurveView]) -> float:
    """The top of an axis of rates: all of the lines, and bands and raw rates up to half as high again.

    A level's line may leave the panel outside its central ages.
    """
    lines = []
    for curve in curves:
        rate = as_array(curve["rate"])
        lines += [rate, as_array(curve["published"] or [])] if len(curves) == 1 else [rate[_central(curve)]]
    line = _highest(*lines)
    around = _highest(
        *(as_array(values) for curve in curves for values in (curve["raw_rate"], curve["upper"]))
    )
    if not any(rate is not None for curve in curves for rate in curve["rate"]):
        return 1.05 * max(around, line) or 1.0
    return 1.05 * float(np.clip(around, line, 1.5 * line)) or 1.0


def risk_limits(view: ProfileView, levels: Sequence[CurveView]) -> tuple[float, float]:
    """All that is drawn at the central ages, and the rest up to a factor of three more."""
    curves = [
        as_array(values)
        for level in levels
        for values in (level["relative_risk"], level["published"])
        if values
    ]
    risks = np.nan_to_num(curves, nan=1.0).clip(1e-3, 1e3)
    central = risks[:, _central(view["baseline"])]
    low, high = max(risks.min(), central.min() / 3), min(risks.max(), central.max() * 3)
    return min(low / 1.1, 0.65), max(high * 1.1, 1.55)
