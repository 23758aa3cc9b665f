"""The cohort tables' section of the reports."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from maples.analyses.cohorts.names import (
    AGE,
    COHORT,
    CROSSED,
    EDU,
    START,
    crossed_levels,
    level_in_words,
)
from maples.analyses.cohorts.processes import ANY, SHIPPED_PROCESSES
from maples.analyses.cohorts.result import Cohorts
from maples.multistate.indicators import LEVELS as EDUCATION_LEVELS
from maples.notes.labels import capitalised
from maples.notes.note import Note, is_not_asked
from maples.options import ALL
from maples.report.section import MISSING, Bullets, Heading, Part, Picture, Section, TextTable

_TITLE = "What cohorts have lived"
_METHOD = (
    "These are the respondents' own lives, from birth to the interview, with no window and no smoothing. "
    "A share by an age counts the events before that birthday. As in the reports of the Demographic and "
    "Health Surveys, a table leaves out an age, or a median age, that not all of a group have reached. The "
    "curves go on for as long as 25 respondents have. Groups by education hold only those aged 25 and over."
)
_OF_ALL_AGES = (
    "Groups other than those of age, birth cohort and education hold people of all ages. Their shares and "
    "medians count each person up to the interview (Kaplan–Meier), so the later ages rest on the older ones."
)
_AGES, _DURATIONS = (15, 18, 20, 22, 25, 30, 35), (1, 3, 5, 10, 20)
_IN_TABLES = ("left_home", "union", "married", "birth1")
_OLDEST_LISTED = 49
_COHORT_BY_EDUCATION = (COHORT + CROSSED + EDU, EDU + CROSSED + COHORT)
"""Their medians have tables of their own."""
_AT_INTERVIEW = {
    "children_ever_born": ("Children", 1, 2),
    "childless": ("Childless, %", 100, 1),
    "ever_married": ("Ever married, %", 100, 1),
    "ever_divorced": ("Ever divorced, %", 100, 1),
    "median_birth_interval": ("Birth interval", 1, 1),
}
"""The heading, scale and decimals of each."""


def cohorts_section(cohorts: Cohorts, pictures: Mapping[str, list[Path]]) -> Section:
    """`pictures` are by sex: the curves, and then any of two crossed covariates."""
    if cohorts.status != "ok":
        return Section(_TITLE, tuple(_notes(cohorts)), empty=True)
    of_all_ages = set(cohorts.shares["covariate"]) & set(cohorts.labels) - {AGE, COHORT, START, EDU}
    parts: list[Part] = [_METHOD, *[_OF_ALL_AGES] * bool(of_all_ages)]
    for sex in ("women", "men"):
        shares, figures = (table[table["sex"] == sex] for table in (cohorts.shares, cohorts.figures))
        if shares.empty and figures["value"].isna().all():
            continue
        parts.append(Heading(sex.capitalize(), place={"sex": sex}))
        captions = (
            "The share who have had each event.",
            "The same, within each of the groups named above the panels.",
        )
        parts += map(Picture, captions, pictures.get(sex, ()))
        tables = [
            *_crossed_medians(cohorts, figures),
            *_by_age(cohorts, sex, shares, figures),
            _by_duration(cohorts, shares, figures),
            _at_interview(cohorts, sex, figures),
        ]
        parts += [table for table in tables if len(table.cells)]
    if notes := _notes(cohorts):
        parts.append(Bullets("Notes", notes))
    return Section(_TITLE, tuple(parts))


def _notes(cohorts: Cohorts) -> list[str]:
    """All that the survey did not ask takes one line."""
    unasked = [each for each in cohorts.remarks if each.topic == "absent" and is_not_asked(each.text)]
    others = replace(cohorts, remarks=[each for each in cohorts.remarks if each not in unasked]).notes
    by_sex: dict[str, list[str]] = {}
    for each in unasked:
        by_sex.setdefault(each.sex, []).append(cohorts.labels.get(each.subject, each.subject))
    if len(by_sex) == len(cohorts.interviewed) and len(set(map(tuple, by_sex.values()))) == 1:
        return [Note("report.not_asked", figures=next(iter(by_sex.values()))), *others]
    lines = (Note("report.not_asked_of", sex=sex, figures=names) for sex, names in by_sex.items())
    return [*lines, *others]


def _number(value: float | None, scale: int = 1, decimals: int = 1) -> str:
    return MISSING if value is None or pd.isna(value) else f"{scale * value:.{decimals}f}"


def _groups(
    cohorts: Cohorts, sex: str, rows: pd.DataFrame, skip: tuple[str, ...]
) -> dict[tuple[str, str], str]:
    """Those that a table lists, with their names."""
    interviewed, names = cohorts.interviewed[sex], {}
    of_survey = f" ({interviewed.survey})" if interviewed.survey else ""
    for covariate, own in rows.groupby("covariate", sort=False)["level"]:
        for level in own.unique() if covariate not in (ALL, *skip) else ():
            if covariate not in cohorts.labels:
                parts = zip(covariate.split(CROSSED), crossed_levels(covariate, level), strict=True)
                names[covariate, level] = "; ".join(
                    f"{cohorts.labels[name]}: {level_in_words(name, part)}" for name, part in parts
                )
            elif covariate != AGE:
                names[covariate, level] = f"{cohorts.labels[covariate]}: {level_in_words(covariate, level)}"
            elif int(level.split("-")[0]) <= max(_OLDEST_LISTED, interviewed.youngest + 30):
                names[covariate, level] = f"aged {interviewed.ages(level)}{of_survey}"
    # Where the survey stops at 44, the groups 40–44 and 40–49 are the same.
    first_of_name = {name: group for group, name in reversed(names.items())}
    return {group: capitalised(name) for group, name in names.items() if first_of_name[name] == group}


def _age_of_youngest(cohorts: Cohorts, sex: str, covariate: str, level: str) -> int:
    """For a birth cohort, the age that all of it had at the latest survey, though not at an earlier one."""
    interviewed = cohorts.interviewed[sex]
    if covariate != COHORT or not (interviewed.survey and interviewed.months):
        return 0
    return interviewed.months[0] // 12 - int(level.rpartition("-")[2]) - 1 if level[-4:].isdigit() else 0


def _by_group(table: pd.DataFrame) -> dict[tuple[str, str], list[Any]]:
    """The rows of each covariate and level, as records."""
    rows: dict[tuple[str, str], list[Any]] = {}
    for row in table.astype(object).itertuples():
        rows.setdefault((row.covariate, row.level), []).append(row)
    return rows


def _by_age(cohorts: Cohorts, sex: str, shares: pd.DataFrame, figures: pd.DataFrame) -> Iterator[TextTable]:
    # One survey's cohorts would only repeat its age groups.
    repeats = not cohorts.interviewed[sex].survey and (shares["covariate"] == AGE).any()
    for process in cohorts.by_age:
        if process in SHIPPED_PROCESSES and process not in _IN_TABLES:
            continue
        own = shares[(shares["process"] == process) & (shares["outcome"] == ANY)]
        medians = _by_group(figures[figures["indicator"] == f"median_{process}"])
        skip = (START, *_COHORT_BY_EDUCATION, *[COHORT] * bool(repeats))
        groups = _groups(cohorts, sex, own, skip) or {(ALL, ALL): "All"}
        lines = []
        for group, rows in _by_group(own).items():
            if group not in groups:
                continue
            median, persons = medians[group][0].value, medians[group][0].respondents
            youngest = _age_of_youngest(cohorts, sex, *group)
            # A region holds the young too, so "all have reached it" would leave it no age but the lowest.
            of_all_ages = not {ALL, AGE, COHORT, EDU} & set(group[0].split(CROSSED))
            reached = {
                row.time: row.value
                for row in rows
                if of_all_ages or row.reached == persons or row.time <= youngest
            }
            shown = median if median <= max(reached, default=0) else None
            cells = [*(_number(reached.get(age), 100) for age in _AGES), _number(shown)]
            lines.append([groups[group], *cells, f"{persons:,}"])
        caption = f"{capitalised(cohorts.labels[process])}: per cent of {sex}, by exact age"
        yield TextTable.of_rows(caption, ["", *(f"By {age}" for age in _AGES), "Median", "Persons"], lines, 1)


def _crossed_medians(cohorts: Cohorts, figures: pd.DataFrame) -> Iterator[TextTable]:
    """The median ages by birth cohort and education, where the two are crossed."""
    crossed = figures[figures["covariate"].isin(_COHORT_BY_EDUCATION)]
    for process in ("married", "birth1"):
        medians = {}
        for row in crossed[crossed["indicator"] == f"median_{process}"].itertuples():
            levels = dict(zip(row.covariate.split(CROSSED), row.level.split(CROSSED, 1), strict=True))
            medians[levels[COHORT], levels[EDU]] = row.value
        columns = [level for level in EDUCATION_LEVELS if any(level == own for _, own in medians)]
        lines = [
            [level_in_words(COHORT, born), *(_number(medians.get((born, level))) for level in columns)]
            for born in sorted({born for born, _ in medians})
        ]
        header = ["Born", *(capitalised(level_in_words(EDU, level)) for level in columns)]
        yield TextTable.of_rows(
            f"Median age at {cohorts.labels[process]} by education, read off the curves", header, lines, 1
        )


def _by_duration(cohorts: Cohorts, shares: pd.DataFrame, figures: pd.DataFrame) -> TextTable:
    own = shares[(shares["covariate"] == ALL) & ~shares["process"].isin(cohorts.by_age)]
    medians = figures[figures["covariate"] == ALL].set_index("indicator")
    lines = []
    for process, of_process in own.groupby("process", sort=False):
        outcomes = dict(iter(of_process.groupby("outcome", sort=False)))
        label, median = cohorts.labels[str(process)], medians.loc[f"median_{process}"]
        for outcome in [ANY, *(name for name in outcomes if name != ANY and len(outcomes) > 2)]:
            share = dict(outcomes[outcome][["time", "value"]].to_numpy())
            cells = [_number(share.get(years), 100) for years in _DURATIONS]
            if outcome == ANY:
                lines.append(
                    [capitalised(label), *cells, _number(median["value"]), f"{median['respondents']:,}"]
                )
            else:
                lines.append([f"of which: {outcome}", *cells, "", ""])
    header = ["", *map(str, _DURATIONS), "Median", "Persons"]
    return TextTable.of_rows(
        "Per cent within so many years of the start, all cohorts together", header, lines, 1
    )


def _at_interview(cohorts: Cohorts, sex: str, figures: pd.DataFrame) -> TextTable:
    own = figures[figures["indicator"].isin(_AT_INTERVIEW) & figures["value"].notna()]
    values = {(row.indicator, row.covariate, row.level): row.value for row in own.itertuples()}
    shown = {name: column for name, column in _AT_INTERVIEW.items() if name in set(own["indicator"])}
    groups = {(ALL, ALL): "All", **_groups(cohorts, sex, own, (COHORT,))} if shown else {}
    lines = [
        [
            name,
            *(_number(values.get((indicator, *group)), *column[1:]) for indicator, column in shown.items()),
        ]
        for group, name in groups.items()
    ]
    caption = f"{sex.capitalize()} as they were {cohorts.interviewed[sex].when}"
    if "median_birth_interval" in shown:
        caption += ". The birth interval is the median in months, of the last five years' births"
    return TextTable.of_rows(caption, ["", *(column[0] for column in shown.values())], lines, 1)
