"""One mapped date → what each person said: never, unknown, or the first and last month it can be."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from maples.arrays import Flags, Floats
from maples.errors import MaplesError
from maples.survey.files.date_text import parse_date
from maples.survey.layout import NEVER, UNUSABLE
from maples.survey.mapping.answers import DateReading, Span
from maples.survey.mapping.codes import LABELLED, is_no_answer, labelled_as_no_age
from maples.survey.mapping.entries import Codes, DateEntry, Filter, ImputationFlag, Reason
from maples.survey.mapping.fallbacks import fall_back
from maples.survey.mapping.table import Column, Table
from maples.survey.mapping.time_scales import WHOLE_YEAR, Calendar, month_of_year, read_months

IMPUTED = "imputed"
"""Among a reading's findings, the dates that the survey's producer imputed."""
_SOUNDS_LIKE_NEVER = r"(?i)not? ?appl|n't appl|\binap|never|\bn/?a\b|\bniu\b|not asked|skip|filter|^no$|^none"
_MOST_CONTRADICTED, _FEWEST_CONTRADICTED = 0.05, 3
_MOST_OUTSIDE_LIFE, FEWEST_TO_JUDGE = 0.9, 20
_AGE_CODES_FROM = 96


@dataclass(frozen=True, eq=False)
class DateRules:
    """What holds for all dates of a survey."""

    unknown: Codes = ()
    shift: int = 0
    lives: tuple[Floats, Floats] | None = None
    """For each row, the earliest month of birth and the latest of the interview."""
    born: Span | None = None
    """For each row, the months in which the birth can lie, by which an age becomes a calendar date."""
    interviewed: Span | None = None
    """Likewise for the age at the interview, while the birth itself is read."""

    def for_rows(self, rows: NDArray[np.intp]) -> "DateRules":
        lives = self.lives and (self.lives[0][rows], self.lives[1][rows])
        return replace(self, lives=lives, born=self.born and self.born.take(rows))


@dataclass(frozen=True, eq=False)
class _Stated:
    """What a date's own cells say, before any other question is heard. Rows with no flag are unknown."""

    first: Floats
    """NaN where the cell is no date."""
    width: Floats
    given: Flags
    """Neither empty nor a code."""
    never: Flags
    empty: Flags
    withheld: Flags
    undeclared: Flags
    """The file's own missing-value codes, where the mapping does not list them."""
    month_alone: Flags

    @property
    def asked(self) -> Flags:
        return ~self.empty & ~self.withheld

    def span(self, dated: Flags, never: Flags, entry: DateEntry) -> Span:
        first = np.where(dated, self.first, np.where(never, NEVER, UNUSABLE))
        return Span.of(first, np.where(dated, self.width, 0), entry.is_age)

    def filled_from(self, other: "_Stated") -> "_Stated":
        """Where these cells give no date, the other's, unless those say still less."""
        taken = ~self.given & (other.given | (self.never & ~other.empty) | self.empty)
        mine, others = vars(self), vars(other)
        return _Stated(**{name: np.where(taken, others[name], mine[name]) for name in mine})


def read_date(table: Table, entry: DateEntry, rules: DateRules) -> DateReading:
    """An entry's date, or else that of the first of its fallbacks to have one."""
    reading = _read_entry(table, entry, rules)
    if not entry.otherwise or np.isfinite(reading.span.first).all():
        return reading
    following, *later = entry.otherwise
    following = replace(following, otherwise=[*following.otherwise, *later])
    return fall_back(reading, read_date(table, following, rules), rules.born, rules.interviewed)


def _read_entry(table: Table, entry: DateEntry, rules: DateRules) -> DateReading:
    if entry.kind == "constant":
        return _constant(entry.constant, len(table), rules.shift)
    if entry.filter:
        reading = _by_filter(table, entry, entry.filter, rules)
    elif entry.when:
        reading = _by_reason(table, entry, entry.when, rules)
    else:
        reading = _by_itself(table, entry, rules)
    _refuse_if_outside_lives(table[entry.sources[0]], entry, reading.span, rules)
    if entry.since and entry.kind != "months":
        _refuse_if_a_century_early(table[entry.sources[0]], reading.span, rules)
    if entry.kind == "exact_age" and rules.lives:
        reading = _rounded_to_the_interview(reading, rules.lives)
    if entry.is_age and (labelled := labelled_as_no_age(table[entry.sources[0]])).any():
        labelled &= np.isfinite(reading.span.first)
        reading = replace(reading, findings={**reading.findings, LABELLED: labelled})
    if entry.imputed:
        flagged = flagged_as_imputed(table, entry.imputed) & np.isfinite(reading.span.first)
        reading = replace(reading, findings={**reading.findings, IMPUTED: flagged})
    return reading


def _rounded_to_the_interview(reading: DateReading, lives: tuple[Floats, Floats]) -> DateReading:
    """An exact age can be rounded from the month of the interview into the next."""
    span = reading.span
    just_after = (span.width == 0) & (lives[0] + span.first == lives[1] + 1)
    return replace(reading, span=Span.of(span.first - just_after, span.width, is_age=True))


def flagged_as_imputed(table: Table, flag: ImputationFlag) -> Flags:
    column = table[flag.column]
    return ~column.missing & ~column.among(flag.unless) if flag.unless else column.among(flag.codes)


def _constant(text: str, rows: int, shift: int) -> DateReading:
    year, month, _ = parse_date(text) or (0, 0, 0)
    first, width = (12 * year + month - 1, 0) if month else (12 * year, WHOLE_YEAR)
    return DateReading.of_all(Span.of(np.full(rows, first + shift), np.full(rows, width)))


def _by_itself(table: Table, entry: DateEntry, rules: DateRules) -> DateReading:
    stated = _read_cells(table, entry, rules, None)
    findings = {"missing_code_as_unknown": stated.undeclared, "month_without_year": stated.month_alone}
    return DateReading(
        stated.span(stated.given, stated.never, entry), stated.asked, stated.withheld, findings
    )


def _by_filter(table: Table, entry: DateEntry, question: Filter, rules: DateRules) -> DateReading:
    """The answer to "did it ever happen?" decides. Any answer but yes or no leaves the date unknown."""
    answer = table[question.column]
    answer.refuse_broken([*question.happened, *question.never, *entry.unknown])
    said_yes, said_no = answer.among(question.happened), answer.among(question.never)
    answer.refuse(
        ~answer.empty & ~answer.flagged & ~(said_yes | said_no).any(),
        "is under neither `happened` nor `never` of its filter, and nor is any other answer. List them.",
    )
    stated = _read_cells(table, entry, rules, said_yes)
    contradicted = _real_dates(stated, said_no, entry)
    dated = stated.given & said_yes
    _refuse_if_often_contradicted(table[entry.sources[0]], answer, contradicted, dated)

    asked = (stated.asked & ~said_no) | (said_no & ~answer.empty)
    withheld = (stated.withheld & ~said_no) | answer.among(entry.not_collected) | (said_yes & stated.empty)
    span = stated.span(dated, said_no & ~contradicted, entry)
    return DateReading(span, asked, withheld, {"contradicts_filter": contradicted})


def _real_dates(stated: _Stated, rows: Flags, entry: DateEntry) -> Flags:
    """Which of these rows hold a date, rather than an unlisted code for "does not apply" such as 0 or 999."""
    dated = rows & stated.given & np.isfinite(stated.first)
    if entry.is_age:
        dated &= (stated.first > 0) & (stated.first < 12 * _AGE_CODES_FROM)
    values, counts = np.unique(stated.first[dated], return_counts=True)
    in_most_rows = (counts >= 10) & (counts > 0.9 * rows.sum())
    return dated & ~np.isin(stated.first, values[in_most_rows])


def _refuse_if_often_contradicted(column: Column, answer: Column, contradicted: Flags, dated: Flags) -> None:
    wrong, dates = int(contradicted.sum()), int((contradicted | dated).sum())
    if wrong >= _FEWEST_CONTRADICTED and wrong > _MOST_CONTRADICTED * dates:
        raise MaplesError(
            f"{column.title}: {wrong:,} of its {dates:,} dates belong to "
            f"persons for whom the filter '{answer.name}' says never. If the column dates several events and "
            f"'{answer.name}' says which, write `when: {{column: {answer.name}, codes: [...]}}` in place of "
            "`filter`. Otherwise check the filter's codes."
        )


def _by_reason(table: Table, entry: DateEntry, reason: Reason, rules: DateRules) -> DateReading:
    """The date is this event for the listed reasons, and another event for any other reason."""
    answer = table[reason.column]
    declared = [*reason.unknown, *rules.unknown]
    answer.refuse_broken(declared)
    this_event = answer.among(reason.codes)
    no_answer = is_no_answer(answer, declared) & ~this_event
    another_event = ~this_event & ~no_answer & ~answer.empty
    stated = _read_cells(table, entry, rules, this_event)

    no_reason = ~this_event & ~another_event
    # With no date, the file's own missing-value code for the reason means "does not apply".
    nothing_ended = no_reason & stated.never & (answer.empty | answer.flagged) & ~answer.among(declared)
    undeclared = stated.undeclared & ~another_event
    _refuse_doubtful_codes(table[entry.sources[0]], undeclared & no_reason, nothing_ended)
    span = stated.span(stated.given & this_event, another_event | nothing_ended, entry)
    withheld = (stated.withheld & ~another_event) | (this_event & stated.empty)
    findings = {"date_without_reason": no_reason & stated.given, "missing_code_as_unknown": undeclared}
    return DateReading(span, stated.asked | ~answer.empty, withheld, findings)


def _read_cells(table: Table, entry: DateEntry, rules: DateRules, happened: Flags | None) -> _Stated:
    """If another question tells to whom the event `happened`, the cells of all others may hold anything."""
    stated, *others = (_read_column(table, table[name], entry, rules, happened) for name in entry.sources)
    for other in others:
        stated = stated.filled_from(other)
    return stated


def _read_column(
    table: Table, column: Column, entry: DateEntry, rules: DateRules, happened: Flags | None
) -> _Stated:
    withheld, coded_never = column.among(entry.not_collected), column.among(entry.never)
    unknown = ~coded_never & (withheld | column.among([*rules.unknown, *entry.unknown]))
    undeclared = column.flagged & ~coded_never & ~unknown
    given = ~(column.empty | coded_never | unknown | undeclared)
    never = coded_never | (column.empty & ~unknown)
    if entry.constant and not entry.otherwise:
        # The column is the month's. Without a month the year stands, if the event is known to have happened.
        certain = rules.lives is None or (happened is not None and happened)
        given = ~coded_never & ~withheld & (certain | ~(never | undeclared))
        never, undeclared = never & ~given, undeclared & ~given
    if happened is None:
        _refuse_doubtful_codes(column, undeclared, never)

    # A column that its file marks as dates is read as such, whatever number stands behind them.
    kind = "date" if column.cells.dated and not entry.is_age else entry.kind
    must_be_dates = given if happened is None else given & happened
    if entry.constant:
        kind, first = "year", np.full(len(table), 12.0 * int(entry.constant) + rules.shift)
    else:
        calendar = Calendar(rules.shift, entry.since, entry.next_century_below)
        first, width = read_months(kind, column, must_be_dates, calendar)
    month_alone = np.zeros(len(table), dtype=bool)
    if kind == "year":
        must_be_months = must_be_dates | column.empty if happened is None else must_be_dates
        month = _read_month(table, entry, rules, must_be_months)
        no_month = np.isnan(month)
        month_alone = column.empty & never & ~no_month
        first, width = first + np.fmax(month - 1, 0), no_month * float(WHOLE_YEAR)
    widths = np.broadcast_to(width, len(table))
    return _Stated(first, widths, given, never, column.empty, withheld, undeclared, month_alone)


def _read_month(table: Table, entry: DateEntry, rules: DateRules, rows: Flags) -> Floats:
    month = np.full(len(table), np.nan)
    if entry.month:
        codes = [*rules.unknown, *entry.unknown, *entry.never, *entry.not_collected]
        month = month_of_year(table[entry.month], codes, rows)
    if entry.else_month:
        month = np.where(
            np.isnan(month), month_of_year(table[entry.else_month], [], np.zeros_like(rows)), month
        )
    return month


def _refuse_doubtful_codes(column: Column, undeclared: Flags, never: Flags) -> None:
    """The file's own missing codes count as unknown, unless there is a sign that one means "never"."""
    if not undeclared.any():
        return
    labelled_so = np.array(column.cells.label.str.contains(_SOUNDS_LIKE_NEVER))[column.codes]
    in_place_of_never = not never.any() and undeclared.mean() > 0.25
    column.refuse(
        undeclared & (labelled_so | in_place_of_never),
        "is a missing-value code that may mean either that the event never happened or that its date is "
        "unknown. List it under `never` or under `unknown` in this date's mapping.",
    )


def _refuse_if_outside_lives(column: Column, entry: DateEntry, span: Span, rules: DateRules) -> None:
    """Dates that are nearly all impossible are of another kind than the mapping says."""
    dates = int(np.isfinite(span.first).sum())
    if rules.lives is None or dates < FEWEST_TO_JUDGE:
        return
    born, interviewed = rules.lives
    first = span.first + born if span.is_age else span.first
    values = span.first[np.isfinite(first) & ((first + span.width < born) | (first > interviewed))]
    # One value alone is a code, which rules out only what rests on this date (checks/plausibility.py).
    if (outside := len(values)) >= _MOST_OUTSIDE_LIFE * dates and np.ptp(values):
        raise MaplesError(
            f"{column.title}: read as `{entry.kind}`, {outside:,} of its "
            f"{dates:,} dates lie before the person's birth or after the interview. Check whether it holds "
            "years (`year`), century months (`cmc`) or ages (`age`), and likewise the dates of birth and "
            "interview."
        )


def _refuse_if_a_century_early(column: Column, span: Span, rules: DateRules) -> None:
    """Two-digit years start again at 00. Those dates would be lost, and the latest events with them."""
    later = span.first + 1200
    if rules.lives:
        early = (
            (span.first + span.width < rules.lives[0]) & (rules.lives[0] <= later) & (later <= rules.lives[1])
        )
    elif rules.interviewed:
        early = np.isfinite(later) & (later + 120 <= rules.interviewed.first)  # aged 110 or more
    else:
        return
    if early.sum() >= _FEWEST_CONTRADICTED and not (column.numbers >= 100)[np.isfinite(later)].any():
        column.refuse(
            early,
            "gives a date that is a century too early. If 05 stands for 2005, add `next_century_below: 30` "
            "(or another limit) to this date's mapping. If it is a code, list it under `never` or `unknown`.",
        )
