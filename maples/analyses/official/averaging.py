"""Official figures → one rate for each single age, over the years of a window and in its kind of age."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy.interpolate import CubicSpline, PchipInterpolator

from maples.analyses.official.cells import END_OF_OPEN_GROUP
from maples.analyses.official.reading import ASFR, OfficialFigure
from maples.analyses.official.settings import OfficialSource
from maples.episodes.table import YEAR
from maples.episodes.window import Window
from maples.errors import MaplesError
from maples.notes.labels import spans
from maples.notes.note import Note
from maples.survey.survey import Survey

_CORE_AGES = range(20, 40)
"""Without these a table cannot stand for the whole of fertility."""
_AGES_THAT_MATTER = range(17, 45)
"""Without one of these its total falls visibly short."""
_LOWEST_TOTAL = 0.3


class MissingYearsError(MaplesError):
    """The file lacks most of the years that are wanted."""

    def __init__(self, note: Note) -> None:
        super().__init__(note)
        self.note = note


@dataclass(frozen=True, eq=False)
class OfficialRates:
    indicator: str
    sex: str
    rate: "pd.Series[float]"
    """By age."""
    cpa: bool
    """Whether these ages are those reached in the year."""
    years: Sequence[int]
    """Those that were averaged. Empty if the table has no years."""
    notes: Sequence[Note] = ()
    alerts: Sequence[Note] = ()


def at_ages(ages: Iterable[int]) -> str:
    distinct = set(ages)
    return f"at {'age' if len(distinct) == 1 else 'ages'} {spans(distinct)}"


def window_years(survey: Survey, window: Window) -> list[int]:
    """The calendar years of which the window holds at least half, on average over the respondents."""
    first, last = window.years(survey)
    # Official rates are of whole years, so the window opens in January, as that of cohort-period rates does.
    opens, closes = replace(window, cpa=True).times(survey, np.arange(len(survey.persons)))

    def share_held(year: int) -> float:
        held = np.minimum(closes, YEAR * (year + 1)) - np.maximum(opens, YEAR * year)
        return float(np.maximum(held, 0).mean() / YEAR)

    years = range(first, last + 1)
    return [year for year in years if share_held(year) >= 0.5] or list(years)


def yearly_totals(figures: Sequence[OfficialFigure]) -> "pd.Series[float]":
    """The total fertility rate of each year whose figures have all the ages that matter."""
    by_definition: dict[tuple[int, bool], list[OfficialFigure]] = {}
    for figure in figures:
        if figure.year:
            by_definition.setdefault((figure.year, bool(figure.reached)), []).append(figure)
    totals: dict[int, float] = {}
    # Completed ages come first. The two definitions give all but the same total.
    for (year, _), own in sorted(by_definition.items()):
        if year not in totals and set(_AGES_THAT_MATTER) <= set((rate := _single_ages(own)).index):
            totals[year] = float(rate.sum())
    return pd.Series(totals, dtype=float)


def averaged(
    figures: Sequence[OfficialFigure], source: OfficialSource, window: Sequence[int], cpa: bool
) -> OfficialRates:
    """`figures` are those of one indicator and sex."""
    indicator, sex = figures[0][:2]
    rates = (
        Note("official.fertility_rates")
        if indicator == ASFR
        else Note("official.transition_rates", indicator, sex=sex)
    )

    def note(kind: str, **facts: str) -> Note:
        return Note(f"official.{kind}", rates.subject, file=source.name, rates=rates, **facts)

    wanted = list(range(source.years[0], source.years[1] + 1) if source.years else window)
    by_year, reached = _best_definition(figures, wanted, cpa)
    years = [year for year in wanted if year in by_year]

    notes, alerts = [], []
    if None not in by_year and (missing := set(wanted) - set(years)):
        held = {figure.year for figure in figures if figure.year}
        lack = {"missing": spans(missing), "wanted": spans(wanted)}
        if len(missing) > len(years):
            raise MissingYearsError(note("most_years_missing", held=spans(held), **lack))
        alerts.append(note("some_years_missing", used=spans(years), **lack))

    used = {year: own for year, own in by_year.items() if year is None or year in years}
    table = pd.DataFrame({year: _single_ages(own) for year, own in used.items()}).sort_index()
    rate = table.mean(axis=1)
    if patchy := set(table.index[table.isna().any(axis=1) & (rate > rate.max() / 100)]):
        notes.append(note("patchy_ages", ages=at_ages(patchy)))
    if indicator == ASFR:
        _check_fertility(rate, source)
        if lacking := set(range(15, 50)) - set(rate.index):
            said = notes if lacking.isdisjoint(_AGES_THAT_MATTER) else alerts
            said.append(note("no_fertility_at_ages", ages=at_ages(lacking)))
    elif gaps := set(range(rate.index[0], rate.index[-1])) - set(rate.index):
        alerts.append(note("gaps_in_ages", ages=at_ages(gaps)))
    if reached is not None and reached != cpa:
        rate = _in_other_age(rate, to_reached=cpa, zero_outside=indicator == ASFR)
    return OfficialRates(indicator, sex, rate, cpa, years, notes, alerts)


def _best_definition(
    figures: Sequence[OfficialFigure], wanted: Sequence[int], cpa: bool
) -> tuple[dict[int | None, list[OfficialFigure]], bool | None]:
    """The figures by year in one definition of age: that with more of the years, or else the window's own."""
    by_definition: dict[bool | None, dict[int | None, list[OfficialFigure]]] = {}
    for figure in figures:
        by_definition.setdefault(figure.reached, {}).setdefault(figure.year, []).append(figure)
    best = max(
        by_definition, key=lambda reached: (len(by_definition[reached].keys() & wanted), reached == cpa)
    )
    return by_definition[best], best


def _single_ages(figures: Sequence[OfficialFigure]) -> "pd.Series[float]":
    """A group counts only where no narrower one gives any of its ages.

    Its mean is spread over its ages by the slope of a cubic spline through the cumulated rates. An open
    group has no known shape, and keeps one rate.
    """
    rates: dict[int, float] = {}
    used = []
    for figure in sorted(figures, key=lambda figure: len(figure.ages)):
        if rates.keys().isdisjoint(figure.ages):
            rates |= dict.fromkeys(figure.ages, figure.rate)
            used.append(figure.ages)
    knots = sorted({edge for ages in used for edge in (ages.start, ages.stop)})
    cumulated = [sum(rates[age] for age in rates if age < knot) for knot in knots]
    smooth, monotone = CubicSpline(knots, cumulated), PchipInterpolator(knots, cumulated)
    for ages in (ages for ages in used if len(ages) > 1 and ages[-1] < END_OF_OPEN_GROUP):
        edges = [*ages, ages.stop]
        shape = np.diff(smooth(edges))
        if shape.min() <= 0:  # where rates approach 0, the smoother spline swings below it
            shape = np.maximum(np.diff(monotone(edges)), 1e-15)
        rates |= zip(ages, rates[ages.start] * shape / shape.mean(), strict=True)
    return pd.Series(rates).sort_index()


def _check_fertility(rate: "pd.Series[float]", source: OfficialSource) -> None:
    given = set(rate.index)
    inside = range(max(min(given), 15), min(max(given), 49) + 1)
    if gaps := {*_CORE_AGES, *inside} - given:
        raise MaplesError(
            f"{source.name} has no fertility rate {at_ages(gaps)} in these years. Give every age from 15 "
            "to 49. If the rates are those of age groups, write these out, as in 25-29."
        )
    if rate.sum() < _LOWEST_TOTAL:
        raise MaplesError(
            f"The rates of {source.name} add up to {rate.sum():.2g} children a woman, which cannot be. Check "
            "`per`, and that they are births of all orders for each woman and year."
        )


def _in_other_age(rate: "pd.Series[float]", to_reached: bool, zero_outside: bool) -> "pd.Series[float]":
    """Those who reach x in a year spend half of it aged x − 1 in completed years, and half aged x.

    Fertility is zero beyond the table, which keeps its total. Other rates keep their ages.
    """
    neighbour = rate.set_axis(rate.index + (1 if to_reached else -1))
    if zero_outside:
        return rate.add(neighbour, fill_value=0) / 2
    return (rate + neighbour.reindex(rate.index).fillna(rate)) / 2
