"""`maples check`: what a file holds, what fails which check, and which transitions it supports."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from maples.analyses.quality.fit import assess_quality
from maples.commands.choice import SurveyChoice
from maples.commands.proposal import proposed_lines
from maples.commands.recognise import config_lines, recognise, survey_within
from maples.commands.template import columns_template, how_to_map
from maples.episodes.definitions import BUILT_IN, DEFAULT_TRANSITIONS, Transition
from maples.episodes.extras import Extras
from maples.episodes.support import why_not
from maples.errors import MaplesError
from maples.notes.labels import DATES
from maples.options import DEFAULT_SEED, SEXES
from maples.report.findings import survey_facts
from maples.report.palette import SYNTHETIC
from maples.survey.checks.findings import MEANINGS
from maples.survey.layout import BIRTHS, STANDARD_DATES
from maples.survey.mapping.answers import Cases
from maples.survey.mapping.resolve import UnmappedError
from maples.survey.mapping.selection import Selection, SeveralSurveysError
from maples.survey.mapping.time_scales import LAST_YEAR
from maples.survey.pooled import pool
from maples.survey.population import dates_obstacle
from maples.survey.preset import presets
from maples.survey.read import OneSource, ReadSurvey, SurveySource, read_in_full
from maples.survey.settings import check_settings
from maples.survey.several import check_together, for_each_listed
from maples.survey.survey import Survey

_PUT = "Put this under its country in config.yaml:"
_FIRST_SHOWN_YEAR = 1300
"""From here on, a number is taken for someone's year in some calendar, and is not listed as a code."""


def check_command(choice: SurveyChoice, ids: bool) -> str:
    reports = []
    for country in choice.countries():
        from maples.analyses.profiles.declaration import ANALYSIS

        transitions = [request.transition for request in country.settings_of(ANALYSIS).requests.values()]
        report = check_survey(
            choice.source(country), ids=ids, transitions=transitions, **choice.reading(country)
        )
        reports.append(f"Country: {country.key}\n{report}")
    return "\n".join(reports) or check_survey(choice.source(None), ids=ids, **choice.reading(None))


def check_survey(
    source: SurveySource,
    *,
    ids: bool = False,
    transitions: Sequence[Transition] | None = None,
    seed: int = DEFAULT_SEED,
    **settings: Any,
) -> str:
    """The text of `maples check`. With `ids` it lists who fails each check, and must not be shared.

    `settings` are the keywords of `read_survey`. The text ends with the lines for config.yaml: the settings
    that can be told from the file, and the sexes, transitions and windows that suit it. Several surveys are
    given as for `read_survey`.
    """
    settings = {key: value for key, value in settings.items() if value is not None} | {"seed": seed}
    if not isinstance(source, Mapping):
        checked = check_one(source, settings, transitions, ids)
        if checked.survey is None:
            return checked.report + checked.advice
        advice = checked.advice or f"\n{_PUT}\n\n{config_lines(checked.source, checked.settings)}"
        return checked.report + advice + proposed_lines(checked.survey)

    def check_listed(own_source: OneSource, **reading: Any) -> Checked:
        return check_one(own_source, reading, transitions, ids)

    listed = for_each_listed(check_listed, source, settings)
    reports = [f"Survey: {name}\n{each.report}{each.advice}" for name, each in listed.items()]
    surveys = {name: each.survey for name, each in listed.items() if each.survey}
    reports.append(on_surveys_together(surveys))
    if len(surveys) == len(listed):
        reports += ["These settings suit them:\n", proposed_lines(pool(surveys))]
    return "\n".join(reports)


class Checked(NamedTuple):
    report: str
    advice: str
    """The lines for config.yaml, if the file needs settings that were not given."""
    source: OneSource
    settings: Mapping[str, Any]
    """Those that were given, and those that were found."""
    survey: Survey | None
    """As `settings` read it. None if its user has yet to fill in a mapping or a `where`."""
    template: str = ""
    """The mapping to fill in."""


def check_one(
    source: OneSource,
    reading: Mapping[str, Any],
    transitions: Sequence[Transition] | None = None,
    ids: bool = False,
    others: Sequence[Path] = (),
) -> Checked:
    """`others` are the files that were named with it."""
    if isinstance(source, Survey):
        raise MaplesError("A survey that is read already cannot be checked. Give its file.")
    seed = reading.get("seed", DEFAULT_SEED)
    given = dict(check_settings({key: value for key, value in reading.items() if key != "seed"}))
    transitions = list(BUILT_IN.transitions.values()) if transitions is None else transitions
    within = survey_within(source)
    source = within or source
    opened, found = recognise(source, given, others)
    # Someone who has chosen a preset sees what their own settings give, and the births file as advice only.
    applied = found if "preset" in found or others else {key: found[key] for key in found.keys() - {"linked"}}
    survey = None
    try:
        read = read_in_full(source, given | applied, seed, **Extras.of(transitions).keywords)
        report, survey = _report(read, transitions, ids), read.survey
        if applied != found:
            survey = read_in_full(source, given | found, seed).survey
    except UnmappedError as error:
        standard = {f"y{date}" for date in ("birth", "int", *STANDARD_DATES)}
        if given.get("columns") or len(standard & opened.lower_names) >= 2:
            raise UnmappedError(f"{error}\n\n{columns_template(opened)}") from None
        known = config_lines(source, given | found) if found else ""
        template = columns_template(opened)
        return Checked(how_to_map(opened) + known + template, "", source, given | found, None, template)
    except MaplesError as error:
        if not found:
            raise
        if not isinstance(error, SeveralSurveysError):
            raise MaplesError(f"{error}\n\n{_advice(opened.file, source, given, found)}") from None
        # As with the block for an unmapped file, nothing is wrong: there is only a blank to fill in.
        found["where"] = {**(reading.get("where") or {}), error.column: "VALUE"}
        report = f"{error}\n"
    advice = f"\n{_advice(opened.file, source, given, found)}" if found or within else ""
    return Checked(report, advice, source, given | found, survey)


def on_surveys_together(surveys: Mapping[str, Survey]) -> str:
    """Which of them give each transition. Those that cannot be pooled are refused, as a run would."""
    check_together(surveys)

    def giving(transition: Transition, sex: str) -> str:
        return ", ".join(name for name, one in surveys.items() if not why_not(one, transition, sex)) or "none"

    transitions = map(BUILT_IN.transition, DEFAULT_TRANSITIONS)
    rows = ((each.name, each.label, *(giving(each, sex) for sex in SEXES)) for each in transitions)
    return f"The surveys that give each transition\n{_table(rows, 'transition label men women')}\n"


def _advice(file: str, source: OneSource, given: Mapping[str, Any], found: Mapping[str, Any]) -> str:
    lines = []
    if name := found.get("preset"):
        lines.append(f"{file} is not in the standard layout, but the preset {name} fits it")
        lines[-1] += f" ({presets()[name].description})."
    beside = [
        what for key, what in (("dictionary", "dictionary"), ("linked", "file of births")) if key in found
    ]
    if beside:
        lines.append(f"Its {' and its '.join(beside)} {'lie' if len(beside) > 1 else 'lies'} beside it.")
    lines.append(_PUT)
    return "\n".join(lines) + "\n\n" + config_lines(source, {**given, **found})


def _report(read: ReadSurvey, transitions: Sequence[Transition], ids: bool) -> str:
    survey = read.survey
    parts = [
        [SYNTHETIC] * survey.synthetic + [f"{name}: {fact}" for name, fact in survey_facts(survey.about)],
        ["Dates", _table(_dates(survey), "date sex years usable never unusable")],
        ["Codes", *_codes(survey, read.selection)],
        ["Checks", *_checks(survey), *survey.about["notes"]],
        ["Data quality", *(f"  {line}" for line in assess_quality(survey).verdicts)],
        ["Transitions", *_transitions(survey, transitions)],
        list(_who(read.cases)) if ids else [],
    ]
    return "\n\n".join("\n".join(part) for part in parts if part) + "\n"


def _table(rows: Iterator[Sequence[Any]], header: str) -> str:
    cells = [header.split(), *([f"{c:,}" if isinstance(c, int) else str(c) for c in row] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return "\n".join("  " + "  ".join(map(str.ljust, row, widths)).rstrip() for row in cells)


def _dates(survey: Survey) -> Iterator[Sequence[Any]]:
    """The births after the fourth share a row, since the last ranks are those of single families."""
    later_births = survey.births[len(BIRTHS) :]
    rows = {f"{name} ({DATES[name]})" if name in DATES else name: [name] for name in survey.dates}
    rows = {title: names for title, names in rows.items() if names[0] not in later_births}
    rows["ch5, … (later children)"] = list(later_births)
    for title, names in rows.items():
        for sex, code in SEXES.items():
            if collected := [name for name in names if name in survey.collected[sex]]:
                people = survey.persons["sex"].to_numpy() == code
                months = np.array([survey.dates[name][people] for name in collected])
                years = months[np.isfinite(months)] // 12
                span = f"{years.min():.0f}–{years.max():.0f}" if len(years) else ""
                never, unusable = np.isinf(months[0]).sum(), np.isnan(months).any(axis=0).sum()
                yield title, sex, span, len(years), int(never), int(unusable)


def _codes(survey: Survey, selection: Selection) -> Iterator[str]:
    """The levels of the fixed columns, and the values in columns of years that are no years."""
    for name, column in survey.columns.items():
        for sex, code in SEXES.items():
            counts = pd.Series(column[survey.persons["sex"].to_numpy() == code]).value_counts(sort=False)
            if counts.any():
                yield f"  {name}, {sex}: " + ", ".join(f"{level} {n:,}" for level, n in counts[:30].items())
    for name, entry in selection.mapping.dates.items():
        holds_years = entry.kind == "year" and not (entry.since or entry.constant)
        if holds_years and not selection.table[entry.sources[0]].cells.dated:
            column = selection.table[entry.sources[0]]
            coded = ~column.empty & ~((column.numbers >= _FIRST_SHOWN_YEAR) & (column.numbers <= LAST_YEAR))
            values, counts = np.unique(column.codes[coded], return_counts=True)
            listed = [f"{column.shown(value)} {n:,}" for value, n in zip(values[:12], counts, strict=False)]
            if listed:
                yield f"  {name}, column {column.name}: {', '.join(listed)}"


def _checks(survey: Survey) -> Iterator[str]:
    for check, rows in survey.checks.groupby("check", sort=False):
        yield f"  {check}: {MEANINGS[check]}"
        for sex, of_sex in rows.groupby("sex"):
            counted = of_sex["date"] + " " + of_sex["cases"].map("{:,}".format)
            yield f"    {sex}: {', '.join(of_sex['date'] if check == 'not_collected' else counted)}"


def _transitions(survey: Survey, transitions: Sequence[Transition]) -> Iterator[str]:
    """A table of what can be estimated, and below it the reasons that the sample gives against."""
    reasons: dict[str, int] = {}

    def status(transition: Transition, sex: str) -> str:
        if not survey.collected[sex]:
            return "not surveyed"
        missing = transition.missing(survey.collected[sex])
        if missing and not dates_obstacle(survey, sex, missing):
            return f"not collected ({', '.join(missing)})"
        if reason := why_not(survey, transition, sex):
            return f"not estimated [{reasons.setdefault(reason, len(reasons) + 1)}]"
        return "supported"

    rows = ((each.name, each.label, *(status(each, sex) for sex in SEXES)) for each in transitions)
    yield _table(rows, "transition label men women")
    yield from (f"  [{number}] {reason}" for reason, number in reasons.items())


def _who(cases: Cases) -> Iterator[str]:
    yield "Who (confidential)"
    for (check, date, sex), ids in cases.items():
        if len(ids) and check not in ("not_collected", "months_drawn"):
            yield f"  {check}, {date}, {sex}: {', '.join(sorted(ids, key=lambda text: (len(text), text)))}"
