"""The projection's chapter of the reports: whether its rates give back the survey's events."""

from collections.abc import Sequence

from maples.analyses.projection.check import FEWEST_EVENTS, LARGEST_MISS, Comparison
from maples.notes.note import Note
from maples.options import ALL
from maples.report.section import Bullets, Part, Section


def projection_section(
    comparisons: Sequence[Comparison], notes: Sequence[Note], calibrated: bool, on_surveys: Sequence[str] = ()
) -> Section:
    """`notes` are those of the comparisons, and any others."""
    parts: list[Part] = ["No transition has rates that could be checked against its events."]
    if comparisons:
        ratios = [each.ratio for each in comparisons]
        whole = sum((each.covariate, each.level) == (ALL, ALL) for each in comparisons)
        parts = [
            "The file projection_rates.csv has a rate for each age and combination of levels. Multiplied by "
            f"the survey's person-years, these rates{', before calibration,' * calibrated} give back "
            f"{_span(min(ratios), max(ratios))} of the survey's events. That was checked for each "
            f"transition and sex ({whole} in all), and for each level with {FEWEST_EVENTS} events or more "
            f"({len(comparisons) - whole} in all). The file projection/check.csv has the figures."
        ]
    parts += [" ".join(on_surveys)] if on_surveys else []
    if notes:
        parts.append(Bullets("Notes", notes))
    missed = list(dict.fromkeys(each.transition for each in comparisons if each.note))
    alerts = [Note("projection.some_miss", transitions=missed, limit=LARGEST_MISS)] if missed else []
    return Section(
        "Rates for a projection", tuple(parts), alerts=alerts, appendix=True, empty=not (comparisons or notes)
    )


def _span(lowest: float, highest: float) -> str:
    return " to ".join(dict.fromkeys([f"{lowest:.0%}", f"{highest:.0%}"]))
