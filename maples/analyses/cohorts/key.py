"""The key figures of real cohorts, for everyone and by education, from each sex's latest survey."""

from collections.abc import Iterator
from dataclasses import replace
from math import isnan

from maples.analyses.cohorts.fit import TablesOfSex
from maples.analyses.cohorts.groups import EDUCATED_BY
from maples.analyses.cohorts.names import AGE, CROSSED, EDU
from maples.analyses.cohorts.processes import SHIPPED_PROCESSES
from maples.analyses.cohorts.result import LivedFigure, LivedFigures
from maples.analyses.cohorts.rows import FigureRow, shares_table
from maples.analyses.cohorts.settings import CohortSettings
from maples.episodes.definitions import BUILT_IN, Covariate
from maples.notes.note import Note
from maples.options import ALL, SEXES
from maples.survey.pooled import latest_survey
from maples.survey.survey import Survey

_MEDIANS = ("left_home", "union", "married", "birth1")
_FOR_MEDIANS = {"25-49": 25, "30-49": 30, "35-49": 35, "40-49": 40}
"""With the age that all of the group have reached."""
_OLDER, _YOUNG, _CHILD = "40-49", "20-24", 18
_AT_INTERVIEW = {
    "cohort_children": "children_ever_born",
    "cohort_childless": "childless",
    "cohort_married": "ever_married",
    "cohort_divorced": "ever_divorced",
    **{f"cohort_progression_{n}_{n + 1}": f"progression_{n}_{n + 1}" for n in (1, 2, 3)},
}
_NOT_NEEDED = ("cohorts.part_of_ages", "cohorts.same_year_is_direct")
"""The ages are named beside a key figure, and how a union began does not move its age."""


def lived_figures(survey: Survey) -> LivedFigures:
    ages = Covariate(AGE, AGE, levels=[_YOUNG, *_FOR_MEDIANS])
    by = [[ages], [ages, BUILT_IN.covariate(EDU)]]
    settings = CohortSettings([SHIPPED_PROCESSES[name] for name in _MEDIANS], by, {}, (), {})
    figures: list[LivedFigure] = []
    interviewed = {}
    for sex in filter(survey.collected.get, SEXES):
        name, latest = latest_survey(survey, sex)
        reader = _KeyReader(TablesOfSex(latest, sex, settings).filled())
        interviewed[sex] = replace(reader.tables.interviewed, survey=name)
        levels = latest.columns["edu"].categories if "edu" in latest.collected[sex] else ()
        for education in (ALL, *levels):
            figures += reader.figures(education)
    return LivedFigures(figures, interviewed)


class _KeyReader:
    def __init__(self, tables: TablesOfSex) -> None:
        self.tables = tables
        self.rows = {(row.indicator, row.level): row for row in tables.figures}

    def figures(self, education: str) -> Iterator[LivedFigure]:
        any_union = self.tables.latest.about.get("marriage_is_any_union")
        for name in _MEDIANS:
            process = "married" if name == "union" and any_union and self._absent("median_union") else name
            yield self._median(f"cohort_median_age_{name}", f"median_{process}", education)
        for name, indicator in _AT_INTERVIEW.items():
            yield self._figure(name, self._row(indicator, _OLDER, education), _OLDER, education)
        yield self._figure("cohort_married_by_18", self._married_as_a_child(education), _YOUNG, education)

    def _absent(self, indicator: str) -> FigureRow | None:
        row = self.rows.get((indicator, ALL))
        return row if row and not row.respondents else None

    def _empty(self, reason: str) -> FigureRow:
        return FigureRow(self.tables.sex, "", "", "", notes=(reason,))

    def _row(self, indicator: str, ages: str, education: str) -> FigureRow:
        row = self._absent(indicator) or self.rows.get(
            (indicator, ages if education == ALL else ages + CROSSED + education)
        )
        if row:
            return row
        refusals = [each.text for each in self.tables.remarks if each.topic == "group" and education != ALL]
        too_few = Note("cohorts.too_few_aged", ages=ages.replace("-", "–"))
        return self._empty(refusals[0] if refusals else too_few)

    def _median(self, name: str, indicator: str, education: str) -> LivedFigure:
        """Of the widest group that lies wholly above its median, since the younger may yet have the event."""
        rows = {ages: self._row(indicator, ages, education) for ages in _FOR_MEDIANS}
        for ages, row in rows.items():
            if row.value <= _FOR_MEDIANS[ages]:
                return self._figure(name, row, ages, education)
        ages, widest = next(iter(rows.items()))
        if not isnan(widest.value):
            widest = self._empty(Note("cohorts.median_too_late"))
        return self._figure(name, widest, ages, education)

    def _married_as_a_child(self, education: str) -> FigureRow:
        if education != ALL:
            return self._empty(Note("cohorts.still_at_school", age=EDUCATED_BY))
        of_the_young = self._row("median_married", _YOUNG, ALL)
        if not of_the_young.respondents:
            return of_the_young
        parts = [rows for rows in self.tables.shares if (rows.process, rows.levels) == ("married", [_YOUNG])]
        share = shares_table(parts, False).set_index("time").loc[_CHILD]
        notes = [
            each.text for each in self.tables.remarks if (each.topic, each.subject) == ("caveat", "married")
        ]
        return of_the_young._replace(
            value=share["value"], lower=share["lower"], upper=share["upper"], notes=tuple(notes)
        )

    def _figure(self, name: str, row: FigureRow, ages: str, education: str) -> LivedFigure:
        sex, interviewed = self.tables.sex, self.tables.interviewed
        aged = interviewed.ages(ages).replace("–", "-")
        if isnan(row.value):
            return LivedFigure(sex, education, name, aged=aged, notes=row.notes[:1])
        notes = [note for note in row.notes if getattr(note, "kind", "") not in _NOT_NEEDED]
        return LivedFigure(sex, education, name, row.value, row.lower, row.upper, aged, notes)
