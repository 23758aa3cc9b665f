"""Whom, or which years, each key figure describes."""

from typing import NamedTuple

from maples.analyses.cohorts.result import Interviewed
from maples.analyses.fertility.result import Fertility, period_in_words, ranges_in_words
from maples.analyses.key_figures.indicators import Indicator, Reading
from maples.analyses.life_tables.result import LifeTables


class FigureBasis(NamedTuple):
    basis: str
    """In words."""
    years: str = ""
    """Those of the rates; or for a cohort, of the interviews. Empty for a survey in another calendar."""
    survey: str = ""
    """Its name, where a country has several."""


def basis_of(
    indicator: Indicator,
    sex: str,
    reading: Reading,
    interviewed: Interviewed | None,
    tables: LifeTables,
    fertility: Fertility,
) -> FigureBasis:
    if sex not in fertility.remarks:
        return FigureBasis(f"no {sex} were interviewed")
    interviewed = interviewed or Interviewed("", 0, 0, ())
    if indicator.is_lived:
        aged = f" aged {ranges_in_words(reading.aged)}" if reading.aged else ""
        return FigureBasis(f"{sex}{aged} {interviewed.when}", interviewed.years(), interviewed.survey)

    if indicator.kind == "fertility":
        years, before = _of_fertility(fertility, sex, interviewed)
    else:
        years, before = _of_life_tables(tables, indicator, sex, reading, interviewed)
    when = ", ".join(filter(None, [ranges_in_words(years), before]))
    of_survey = f" ({interviewed.survey})" if interviewed.survey else ""
    return FigureBasis(
        f"the rates of {when or 'the years before the interview'}{of_survey}", years, interviewed.survey
    )


def _of_fertility(fertility: Fertility, sex: str, interviewed: Interviewed) -> tuple[str, str]:
    """The calendar years, and the time before the interview in words. Likewise the next."""
    periods = fertility.recent(sex)["period"]
    if periods.empty:
        return "", ""
    first, last = map(int, periods.iloc[0].split("-"))
    return interviewed.years(last, first), period_in_words(periods.iloc[0])


def _of_life_tables(
    tables: LifeTables, indicator: Indicator, sex: str, reading: Reading, interviewed: Interviewed
) -> tuple[str, str]:
    """Where its transitions have different windows, all the years that any of them covers."""
    needed = [*tables.needed_for(indicator.column, sex)]
    needed += [each for each in tables.basis if (each.transition, each.sex) == (reading.transition, sex)]
    windows = {(each.wl, each.until) for each in needed if each.rates != "none"}
    if not windows:
        return "", ""
    if not interviewed.months:
        return "", f"the {max(wl for wl, _ in windows)} years before the interview"
    began, ended = (month // 12 for month in interviewed.months)
    first = min(until - wl + 1 if until else began - wl for wl, until in windows)
    last = max(until or ended for _, until in windows)
    return "-".join(map(str, dict.fromkeys([first, last]))), ""
