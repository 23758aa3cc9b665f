"""`maples fertility`: the fertility rates of one survey."""

import re
from collections.abc import Sequence
from pathlib import Path

from maples.analyses.fertility.library import fertility_rates, fertility_trend
from maples.analyses.fertility.result import Fertility, FertilityTrend
from maples.commands.choice import SurveyChoice
from maples.commands.plot_file import check_plot_file, write_plot
from maples.errors import MaplesError


def fertility_command(
    choice: SurveyChoice,
    months: Sequence[str] | None,
    years: Sequence[str] | None,
    by: Sequence[str] | None,
    plot: Path | None,
) -> Fertility:
    """With a country, its config gives the settings that no flag does."""
    check_plot_file(plot)
    country = choice.one_country()
    keywords = choice.reading(country)
    if country:
        from maples.analyses.fertility.declaration import ANALYSIS

        keywords |= {"define": country.definitions, **country.settings_of(ANALYSIS).written}
    if months:
        keywords["months"] = [_months(text) for text in _items(months)]
    if years:
        keywords["years"] = [_period(text) for text in _items(years)]
    if by:
        keywords["by"] = _items(by)

    fertility = fertility_rates(choice.source(country), **keywords)
    if fertility.table.empty:
        raise MaplesError(
            f"{choice.survey or choice.country} gives no fertility rates. {' '.join(fertility.notes)}"
        )
    if plot:
        write_plot(choice, lambda: fertility.plot(country.label if country else None), plot)
    return fertility


def trend_command(choice: SurveyChoice, plot: Path | None, **flags: object) -> FertilityTrend:
    """`flags` are those of the rates, which mean nothing here."""
    check_plot_file(plot)
    for name in (name for name, value in flags.items() if value):
        raise MaplesError(f"--trend gives single years of all respondents together, so leave out --{name}.")
    country = choice.one_country()
    name = country.key if country else choice.survey.stem if choice.survey else "survey"
    trend = fertility_trend(choice.source(country), name=name, **choice.reading(country))
    if trend.table.empty:
        raise MaplesError(f"{choice.survey or name} gives no trend in fertility. {' '.join(trend.notes)}")
    if plot:
        write_plot(choice, lambda: trend.plot(country.label if country else None), plot)
    return trend


def _items(flags: Sequence[str]) -> list[str]:
    return [item.strip() for flag in flags for item in flag.split(",") if item.strip()]


def _months(text: str) -> list[int]:
    if not (months := re.fullmatch(r"(?:([0-9]{1,9}) *[-–:] *)?([0-9]{1,9})", text)):
        raise MaplesError(f"--months {text}: give a number of months, or a range as in --months 61-120.")
    return [int(months[1] or 1), int(months[2])]


def _period(text: str) -> list[int]:
    if not (years := re.fullmatch(r"([0-9]{4})(?: *[-–:] *([0-9]{4}))?", text)):
        raise MaplesError(f"--years {text}: give a year, or the first and the last, as in --years 2010-2014.")
    return [int(years[1]), int(years[2] or years[1])]
