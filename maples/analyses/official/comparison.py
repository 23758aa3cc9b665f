"""The survey beside the official rates."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from maples.analyses.official.averaging import (
    MissingYearsError,
    OfficialRates,
    averaged,
    window_years,
    yearly_totals,
)
from maples.analyses.official.reading import ASFR, OfficialFigure, read_fertility, read_transition_rates
from maples.analyses.official.result import without_empty_bands
from maples.analyses.official.settings import SHIPPED, OfficialSettings, OfficialSource
from maples.analyses.official.survey_fertility import SurveyFertility, survey_fertility
from maples.analyses.profiles.result import Profile
from maples.episodes.window import Window
from maples.errors import MaplesError
from maples.notes.labels import label_of, spans
from maples.notes.note import Note
from maples.survey.pooled import each_survey, latest_survey
from maples.survey.population import calendar_obstacle
from maples.survey.survey import Survey

COLUMNS = ["indicator", "sex", "age", "survey", "lower", "upper", "official"]
TFR = "tfr"
MOST_PANELS = 9
"""Of the `schedules`, the picture shows so many."""
_FERTILE_AGES = frozenset(range(15, 50))
"""A sum that lacks one of these is no total fertility rate."""


@dataclass
class OfficialComparison:
    synthetic: bool
    official: list[OfficialRates] = field(default_factory=list)
    blocks: list[pd.DataFrame] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    alerts: list[Note] = field(default_factory=list)
    yearly_totals: "pd.Series[float]" = field(default_factory=lambda: pd.Series(dtype=float))
    """The official total fertility rate of each year, for the plot of the trend."""

    @property
    def table(self) -> pd.DataFrame:
        """comparison.csv. `ages` is empty, but for a total over only some ages."""
        table = pd.concat(self.blocks, ignore_index=True) if self.blocks else pd.DataFrame()
        table = table.reindex(columns=[*COLUMNS, "synthetic", "ages"]).astype({"age": "Int64"})
        return without_empty_bands(table).assign(
            synthetic=self.synthetic, ages=table["ages"].astype(object).fillna("")
        )

    def add(self, official: OfficialRates, survey: pd.DataFrame) -> None:
        """`survey` has the columns `survey`, `lower` and `upper`, by age."""
        rows = survey.reindex(official.rate.index).assign(official=official.rate).rename_axis("age")
        self.blocks.append(rows.reset_index().assign(indicator=official.indicator, sex=official.sex))
        self.official.append(official)
        self.notes += official.notes
        self.alerts += official.alerts


def compare(
    survey: Survey,
    profiles: Sequence[Profile],
    settings: OfficialSettings,
    windows: Mapping[str, Window],
) -> OfficialComparison:
    """`windows` has each transition that is defined, and `profiles` those that were selected."""
    found = OfficialComparison(survey.synthetic)
    if source := settings.sources.get("fertility"):
        with _placed(source):
            try:
                _add_fertility(found, survey, source, windows.get("TR11", Window(5, True)))
            except MissingYearsError as error:
                # The shipped config has to run with any survey and window.
                if source.file != SHIPPED or settings.calibrate:
                    raise
                found.alerts.append(error.note)
    if source := settings.sources.get("rates"):
        with _placed(source):
            _add_transitions(found, survey, profiles, source, windows)
    return found


@contextmanager
def _placed(source: OfficialSource) -> Iterator[None]:
    try:
        yield
    except MaplesError as error:
        raise MaplesError(f"{source.key}: {error}") from None


def _origin(source: OfficialSource, official: OfficialRates) -> str:
    if not official.years:
        return source.name
    return Note("official.source_in_years", file=source.name, years=spans(official.years))


def _add_fertility(found: OfficialComparison, survey: Survey, source: OfficialSource, window: Window) -> None:
    figures = read_fertility(source)
    found.yearly_totals = yearly_totals(figures)
    name, survey = _survey_for_fertility(survey, window)
    if _in_other_calendar(found, survey):
        return
    years = window_years(survey, window)
    official = averaged(figures, source, years, window.cpa)
    years = years if source.years else list(official.years) or years
    own = survey_fertility(survey, years, window.cpa)
    kind = "official.fertility_by_age_reached" if window.cpa else "official.fertility_by_completed_age"
    found.notes.append(Note(kind, source=_origin(source, official), first=min(years), last=max(years)))
    if name:
        found.notes.append(Note("official.fertility_of_survey", survey=name))
    found.add(official, own.by_age)
    found.notes += own.notes
    _add_totals(found, official, own)


def _survey_for_fertility(survey: Survey, window: Window) -> tuple[str, Survey]:
    """Of several, the latest that gives a total. Each has a window of its own, so their pool has no years.

    With `until` it is the first whose interviews follow the window, since that one sees the most ages.
    """

    def obstacle(one: Survey) -> str:
        if why := calendar_obstacle(one):
            return why
        own = survey_fertility(one, window_years(one, window), window.cpa)
        return own.notes[0] if own.by_age.empty else ""

    surveys = each_survey(survey, "women")
    if len(surveys) < 2:
        return latest_survey(survey, "women")
    interviewed = {name: each.date("int").mean() for name, each in surveys.items()}
    latest_first = sorted(surveys, key=interviewed.__getitem__)[::-1]
    closes = np.inf if window.until is None else 12 * (window.until + 1)
    afterwards = [name for name in reversed(latest_first) if interviewed[name] >= closes]
    candidates = list(dict.fromkeys([*afterwards, *latest_first]))
    name = next((name for name in candidates if not obstacle(surveys[name])), candidates[0])
    return name, surveys[name]


def _in_other_calendar(found: OfficialComparison, survey: Survey) -> bool:
    """If so, the official rates of its years would be those of another time."""
    if why := calendar_obstacle(survey):
        found.alerts.append(Note("official.not_compared", why=why))
    return bool(why)


def _add_totals(found: OfficialComparison, official: OfficialRates, own: SurveyFertility) -> None:
    """Like with like: the official total is over the ages that the survey reached."""
    reached, whole = set(own.by_age.index), float(official.rate.sum())
    total = official.rate[official.rate.index.isin(reached)].sum() if reached else whole
    ages = spans(reached & _FERTILE_AGES or reached) if not reached >= _FERTILE_AGES else ""
    if ages:
        found.notes.append(Note("official.some_ages_only", ages=ages, whole=whole))
    elif whole - total >= 0.005:
        found.notes.append(Note("official.official_births_outside", whole=whole))
    row = pd.DataFrame([[TFR, "women", pd.NA, *own.total, total]], columns=COLUMNS)
    found.blocks.append(row.assign(ages=ages.replace("–", "-")))
    if found.synthetic and own.total[0] < total:
        found.notes.append(Note("official.demonstration_falls_short"))


def _add_transitions(
    found: OfficialComparison,
    survey: Survey,
    profiles: Sequence[Profile],
    source: OfficialSource,
    windows: Mapping[str, Window],
) -> None:
    figures: dict[tuple[str, str], list[OfficialFigure]] = {}
    for figure in read_transition_rates(source, windows):
        figures.setdefault((figure.indicator, figure.sex), []).append(figure)
    selected = {(profile.fit["transition"], profile.fit["sex"]): profile for profile in profiles}
    for (name, sex), own in figures.items():
        if (name, sex) not in selected:
            found.notes.append(Note("official.not_selected", name, sex=sex))
            continue
        # Of several surveys, these profiles are those of the latest.
        survey_name, latest = latest_survey(survey, sex)
        if _in_other_calendar(found, latest):
            continue
        official = averaged(own, source, window_years(latest, windows[name]), windows[name].cpa)
        if survey_name:
            found.notes.append(Note("official.profiles_of_survey", sex=sex, survey=survey_name))
        found.notes.append(Note("official.source_of_rates", name, sex=sex, source=_origin(source, official)))
        found.add(official, _baseline_with_band(selected[name, sex]))
    if any(own[0].reached is None for own in figures.values()):
        found.notes.append(Note("official.no_definition_of_age", file=source.name))


def _baseline_with_band(profile: Profile) -> pd.DataFrame:
    """Without flattened tails, which official rates do not have. A profile too thin to fit has raw rates."""
    if curves := profile.curves:
        return pd.DataFrame(dict(zip(("survey", "lower", "upper"), curves.band(), strict=True)), curves.age)
    rows = profile.table[profile.table["covariate"] == "baseline"].set_index("age")
    return rows[["raw_rate", "lower", "upper"]].astype(float).rename(columns={"raw_rate": "survey"})


def outside_band(rows: pd.DataFrame) -> tuple[Collection[int], Collection[int]]:
    """The ages at which the official rate lies above the survey's band, and below it."""
    above, below = rows["official"] > rows["upper"], rows["official"] < rows["lower"]
    return set(rows.loc[above, "age"]), set(rows.loc[below, "age"])


def schedules(table: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """The rows by age of each indicator and sex, under a name for reports."""
    return {
        "Fertility" if indicator == ASFR else f"{sex.capitalize()}: {label_of(indicator)}": rows
        for (indicator, sex), rows in table[table["age"].notna()].groupby(["indicator", "sex"], sort=False)
    }
