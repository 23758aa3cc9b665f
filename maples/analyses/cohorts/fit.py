"""A survey → its cohort tables, for each sex, process and group."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Literal

import numpy as np
import pandas as pd

from maples.analyses.cohorts import at_interview, notes
from maples.analyses.cohorts.curves import LifeSums, life_sums, share_curves
from maples.analyses.cohorts.groups import (
    Partition,
    Subgroups,
    ages_surveyed,
    everyone,
    fieldwork,
    groupings,
    groups_obstacle,
    subgroups,
)
from maples.analyses.cohorts.lives import Followed, ProcessLives, follow_process, why_not
from maples.analyses.cohorts.names import AGE, COHORT, CROSSED, START, SURVEY
from maples.analyses.cohorts.processes import SHIPPED_PROCESSES, Process
from maples.analyses.cohorts.result import FIGURE_COLUMNS, CohortRemark, Cohorts, Interviewed
from maples.analyses.cohorts.rows import (
    FigureRow,
    ShareRows,
    mean_rows,
    median_rows,
    share_rows,
    shares_table,
)
from maples.analyses.cohorts.settings import CohortSettings
from maples.analyses.cohorts.variance import Clusters, people_by_psu
from maples.arrays import Floats, Ints
from maples.episodes.covariates import covariate_label
from maples.episodes.definitions import Covariate
from maples.errors import MaplesError
from maples.notes.note import Note
from maples.options import ALL, SEXES
from maples.survey import population
from maples.survey.pooled import each_survey, in_survey, latest_survey, those_able
from maples.survey.survey import Survey

BIRTH_INTERVAL = "median_birth_interval"
_INDICATORS = {
    "children_ever_born": "children ever born",
    "childless": "childlessness",
    "progression_1_2": "progression to a second child",
    "progression_2_3": "progression to a third child",
    "progression_3_4": "progression to a fourth child",
    "ever_married": "the ever married",
    "ever_divorced": "the ever divorced",
    BIRTH_INTERVAL: "recent birth intervals",
}


def fit_cohorts(survey: Survey, settings: CohortSettings) -> Cohorts:
    tables = [TablesOfSex(survey, sex, settings).filled() for sex in SEXES if survey.collected.get(sex)]
    figures = pd.DataFrame([row for own in tables for row in own.figures], columns=FigureRow._fields)
    figures = figures.assign(note=figures["notes"].map(" ".join), synthetic=survey.synthetic)
    labels = {each.name: covariate_label(each, survey) for crossed in settings.by for each in crossed}
    return Cohorts(
        shares=shares_table([rows for own in tables for rows in own.shares], survey.synthetic),
        figures=figures[list(FIGURE_COLUMNS)].astype(FIGURE_COLUMNS),
        synthetic=survey.synthetic,
        remarks=[remark for own in tables for remark in dict.fromkeys(own.remarks)],
        interviewed={own.sex: own.interviewed for own in tables},
        labels=labels | _INDICATORS | {each.name: each.label for each in settings.processes},
        by_age=[each.name for each in settings.processes if each.by_age],
    )


class TablesOfSex:
    """Gathers the rows and the remarks of one sex."""

    def __init__(self, survey: Survey, sex: str, settings: CohortSettings) -> None:
        self.survey, self.sex, self.settings = survey, sex, settings
        self.shares: list[ShareRows] = []
        self.figures: list[FigureRow] = []
        self.remarks: list[CohortRemark] = []
        name, self.latest = latest_survey(survey, sex)
        self.several = len(each_survey(survey, sex)) > 1
        self.interviewed = Interviewed(name, *ages_surveyed(self.latest, sex), fieldwork(self.latest, sex))
        # What all processes of the same surveys share.
        self._groupings: dict[tuple[tuple[str, ...], str], list[Partition]] = {}
        self._subgroups: dict[tuple[Partition, ...], list[Subgroups]] = {}
        self._followed: dict[tuple[tuple[str, ...], int], Followed] = {}

    def filled(self) -> "TablesOfSex":
        for reason in self.settings.refused:
            self._remark("group", "", reason, asked_for=True)
        for process in self.settings.processes:
            self._add_process(process)
        self._add_state()
        self._add_intervals()
        self.figures = [self._with_caveats(row) for row in self.figures]
        if self.several:
            self._remark("other", "", Note("cohorts.latest", survey=self.interviewed.survey, sex=self.sex))
        by_age = [each.name for each in self.settings.processes if each.by_age]
        if any(START in row.covariate.split(CROSSED) for row in self.figures):
            self._remark("other", "", Note("cohorts.early_starts", age=self.interviewed.oldest))
        if any(rows.process not in by_age and COHORT in rows.covariate for rows in self.shares):
            self._remark("other", "", Note("cohorts.young_cohorts"))
        for note in notes.on_the_survey(self.survey, self.sex):
            self._remark("other", "", note)
        return self

    def _remark(
        self,
        topic: Literal["absent", "group", "caveat", "other"],
        subject: str,
        text: str,
        asked_for: bool = False,
    ) -> None:
        self.remarks.append(CohortRemark(self.sex, topic, subject, text, asked_for))

    def _absent(self, subject: str, indicator: str, reason: str, asked_for: bool = False) -> None:
        self._remark("absent", subject, reason, asked_for)
        self.figures.append(FigureRow(self.sex, indicator, ALL, ALL, notes=(reason,)))

    def _with_caveats(self, row: FigureRow) -> FigureRow:
        about = (row.indicator, row.indicator.removeprefix("median_"))
        caveats = [each.text for each in self.remarks if each.topic == "caveat" and each.subject in about]
        if row.covariate.split(CROSSED)[0] == AGE:
            level = row.level.split(CROSSED)[0]
            if (ages := self.interviewed.ages(level)) != level.replace("-", "–"):
                caveats.append(Note("cohorts.part_of_ages", ages=ages))
        if (
            self.several
            and row.respondents
            and (row.indicator in _INDICATORS or AGE in row.covariate.split(CROSSED))
        ):
            caveats.append(Note("cohorts.of_survey", survey=self.interviewed.survey))
        return row._replace(notes=tuple(dict.fromkeys([*row.notes, *caveats])))

    def _add_process(self, process: Process) -> None:
        # Of its forms, the one that most surveys give, so that all who are pooled are followed alike.
        surveys = each_survey(self.survey, self.sex).values()
        form = max(process.forms, key=lambda form: sum(not why_not(each, form, self.sex) for each in surveys))
        if all(why_not(each, form, self.sex) for each in surveys):
            reason = why_not(self.latest, process.forms[-1], self.sex)
            self._absent(
                process.name, f"median_{process.name}", reason, process.name not in SHIPPED_PROCESSES
            )
            return

        # The covariates that are to be estimated from the same surveys.
        work: dict[tuple[str, ...], tuple[Survey, list[Sequence[Covariate]]]] = {}
        for by in [(), *self.settings.by]:
            able = self._surveys_for(form, by)
            if able is not None:
                work.setdefault(self._key(able), (able, []))[1].append(by)
        for able, covariates in work.values():
            chosen = [each for by in covariates for each in self._groupings_of(able, by, form.by_age)]
            for factor, own in _by_factor(chosen):
                self._add_curves(able, form, factor, own)

    def _key(self, survey: Survey) -> tuple[str, ...]:
        """The names of the surveys in it."""
        parts = each_survey(survey, self.sex).values()
        return tuple(name for name, each in each_survey(self.survey).items() if each in parts)

    def _surveys_for(self, process: Process, by: Sequence[Covariate]) -> Survey | None:
        """Those from which a process is estimated by these covariates."""
        names, lacking = _built_in(by), partial(why_not, process=process, sex=self.sex)
        if AGE in names:
            return None if lacking(self.latest) else self.latest
        able, left_out = those_able(self.survey, lacking, self.sex)
        for note in () if by else left_out:
            self._remark("other", process.name, note)

        def without_groups(one: Survey) -> str:
            no_years = population.calendar_obstacle(one) if names & {COHORT, START} else ""
            return no_years or groups_obstacle(one, by, self.sex, process.by_age)

        able, left_out = those_able(able, without_groups, self.sex)
        for note in left_out:
            self._remark("other", _name(by), note)
        return able

    def _groupings_of(self, survey: Survey, by: Sequence[Covariate], of_everyone: bool) -> list[Partition]:
        """`of_everyone` says that the never married count too."""
        name, asked_for = _name(by), not self.settings.by_default
        if (key := (self._key(survey), name)) not in self._groupings:
            try:
                self._groupings[key] = self._made(survey, by)
            except MaplesError as error:
                self._groupings[key] = []
                about_one = self.interviewed.survey if survey is self.latest else ""
                self._remark("group", name, in_survey(about_one, error.args[:1])[0], asked_for)
        found = self._groupings[key]
        if of_everyone and any(each.lacks_factor for each in found):
            about = [each.name for each in by]
            self._remark("group", name, Note("cohorts.group_without_factor", covariates=about), asked_for)
            return []
        return found

    def _made(self, survey: Survey, by: Sequence[Covariate]) -> list[Partition]:
        if not by:
            return [everyone(survey)]
        whole = self.survey
        if _built_in(by) & {COHORT, START}:
            if obstacle := population.calendar_obstacle(survey):
                raise MaplesError(
                    Note("cohorts.no_groups", covariates=[each.name for each in by], why=obstacle)
                )
            whole = those_able(whole, population.calendar_obstacle)[0]
        return groupings(by, survey, whole, self.sex, self.settings.groups)

    def _all_women(self, survey: Survey, factor: Floats | None) -> Followed:
        """With the never-married women of the survey's all-women factor, or of this one."""
        if (key := (self._key(survey), id(factor))) not in self._followed:
            if factor is not None:
                survey = replace(survey, numbers={**survey.numbers, "all_women_factor": factor})
            self._followed[key] = Followed.of(survey, self.sex)
        return self._followed[key]

    def _subgroups_of(self, chosen: Sequence[Partition]) -> list[Subgroups]:
        if (key := tuple(chosen)) not in self._subgroups:
            self._subgroups[key] = subgroups(chosen)
        return self._subgroups[key]

    def _summed(
        self, lives: ProcessLives, chosen: Sequence[Partition]
    ) -> Iterator[tuple[Partition, Ints, LifeSums]]:
        """Each grouping, with each life's group and the groups' sums."""
        for parts in self._subgroups_of([each for each in chosen if each.start_years is None]):
            subgroup = parts.of_person[lives.person]
            sums = life_sums(lives, subgroup, parts.count)
            for number, grouping in enumerate(parts.groupings):
                merged = LifeSums(*(parts.merged(each, number) for each in sums))
                yield grouping, parts.groups[number][subgroup], merged
        for grouping in (each for each in chosen if each.start_years is not None):
            group = grouping.group(lives.person, lives.began)
            yield grouping, group, life_sums(lives, group, len(grouping.levels) + 1)

    def _add_curves(
        self, survey: Survey, process: Process, factor: Floats | None, chosen: list[Partition]
    ) -> None:
        lives = follow_process(self._all_women(survey, factor), process)
        freedom, indicator = survey.design.degrees_of_freedom, f"median_{process.name}"
        for grouping, group, sums in self._summed(lives, chosen):
            curves = share_curves(lives, sums, group, freedom, by_month=not process.by_age)
            if grouping.covariate == ALL:
                self.remarks += notes.on_a_process(survey, process, self.sex, lives)
                if curves.last_year[1] < 0:
                    self._absent(process.name, indicator, Note("cohorts.too_few"))
            self.shares += share_rows(self.sex, process, grouping, curves)
            self.figures += median_rows(
                self.sex, indicator, grouping, curves, curves.median, curves.reached[:, 0]
            )

    def _at_interview(self, of_everyone: bool) -> Iterator[Partition]:
        for by in [(), *self.settings.by]:
            by_survey = self.several and any(each.name == SURVEY for each in by)
            if START not in _built_in(by) and not by_survey:
                yield from self._groupings_of(self.latest, by, of_everyone)

    def _add_state(self) -> None:
        survey, sex = self.latest, self.sex
        people = people_by_psu(survey, sex)
        weight, psu = (survey.persons[name].to_numpy()[people] for name in ("weight", "psu"))
        clusters, freedom = Clusters.of(survey.design, psu), survey.design.degrees_of_freedom
        of_all = population.all_women_factor(survey) if population.has_factor(survey, sex) else None
        for figure in at_interview.state_figures(survey, people, sex):
            if isinstance(figure, tuple):
                self._absent(figure[0], *figure)
                continue
            for note in figure.notes:
                self._remark("caveat", figure.name, note)
            of_everyone = figure.of_never_married is not None
            if of_everyone:
                self.remarks += notes.on_those_left_out(
                    sex, figure.name, int((~figure.counts).sum()), len(people)
                )
            for own_factor, chosen in _by_factor(list(self._at_interview(of_everyone))):
                factor = of_all if own_factor is None else own_factor
                factor = None if factor is None else factor[people]
                for parts in self._subgroups_of(chosen):
                    means = at_interview.group_means(figure, weight, factor, parts, people, clusters, freedom)
                    for grouping, own in zip(parts.groupings, means, strict=True):
                        self.figures += mean_rows(sex, figure.name, grouping, *own)

    def _add_intervals(self) -> None:
        survey, sex = self.latest, self.sex
        if reason := at_interview.why_no_intervals(survey, sex):
            self._absent(BIRTH_INTERVAL, BIRTH_INTERVAL, reason)
            return
        people = people_by_psu(survey, sex)
        lives = at_interview.recent_intervals(survey, people)
        for note in at_interview.on_intervals(survey, sex):
            self._remark("caveat", BIRTH_INTERVAL, note)
        self.remarks += notes.on_those_left_out(sex, BIRTH_INTERVAL, lives.left_out, len(people))
        first_of_parent = np.diff(lives.person, prepend=-1) != 0
        for grouping, group, sums in self._summed(lives, list(self._at_interview(of_everyone=False))):
            curves = share_curves(lives, sums, group, survey.design.degrees_of_freedom, by_month=True)
            parents = np.bincount(group[first_of_parent], minlength=len(sums.seen))
            self.figures += median_rows(sex, BIRTH_INTERVAL, grouping, curves, 12 * curves.median, parents)


def _by_factor(chosen: Sequence[Partition]) -> Iterator[tuple[Floats | None, list[Partition]]]:
    """Groups with an all-women factor of their own have never-married women of their own."""
    for factor in {id(each.factor): each.factor for each in chosen}.values():
        yield factor, [each for each in chosen if each.factor is factor]


def _name(by: Sequence[Covariate]) -> str:
    return CROSSED.join(each.name for each in by)


def _built_in(by: Sequence[Covariate]) -> set[str]:
    """Which of AGE, COHORT and START are among them. A user's own covariate may have such a name."""
    return {each.name for each in by if not each.column}
