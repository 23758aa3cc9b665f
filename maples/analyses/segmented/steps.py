"""The steps from a survey to the birth-interval model: intervals, risk sets, search, estimates, tables."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from maples.analyses.segmented.descent import converged
from maples.analyses.segmented.estimates import estimate
from maples.analyses.segmented.intervals import (
    BirthCohorts,
    IntervalsAtRisk,
    birth_intervals,
    choose_cohorts,
    surveys_with_intervals,
    union_date,
)
from maples.analyses.segmented.joint import share_year
from maples.analyses.segmented.model import MIN_EVENTS_BEYOND
from maples.analyses.segmented.parameters import FittedStratum
from maples.analyses.segmented.record import IntervalFacts, IntervalRecord, StratumFacts
from maples.analyses.segmented.risk_sets import BirthStratum, build_stratum
from maples.analyses.segmented.search import JoinpointCandidate, choose, fit_candidate
from maples.analyses.segmented.settings import STRATA, IntervalSettings
from maples.analyses.segmented.tables import interval_tables
from maples.episodes.covariates import covariate_label
from maples.errors import MaplesError
from maples.notes.note import Note
from maples.survey.pooled import on_pooled
from maples.survey.population import calendar_obstacle
from maples.survey.survey import Survey
from maples.versions import versions

AUTO = range(4)


@dataclass
class _Outcome:
    """How far one stratum got."""

    status: str = "not_collected"
    stratum: BirthStratum | None = None
    candidates: list[JoinpointCandidate] = field(default_factory=list)
    part: FittedStratum | None = None
    notes: list[str] = field(default_factory=list)


def fit_intervals(survey: Survey, settings: IntervalSettings) -> IntervalRecord:
    if settings.cohorts and (why := calendar_obstacle(survey)):
        raise MaplesError(f"segmented.cohorts: {why}")
    survey, left_out = surveys_with_intervals(survey)
    intervals, notes = birth_intervals(survey)
    notes = [*on_pooled(survey), *left_out, *notes]
    cohorts = choose_cohorts(settings.cohorts, intervals.values())
    outcomes = _fit_strata(intervals, survey, cohorts, settings)

    strata = [outcome.stratum for outcome in outcomes.values() if outcome.stratum]
    parts = [outcome.part for outcome in outcomes.values() if outcome.part]
    tables = interval_tables(strata, parts, estimate(parts, survey) if parts else None, cohorts.labels)

    notes += _survey_notes(survey) if parts else []
    for name, outcome in outcomes.items():
        own = [*outcome.notes, *_joinpoint_notes(tables["baseline"], name)]
        own += [Note("segmented.not_converged")] if outcome.status == "not_converged" else []
        notes += [Note("segmented.of_stratum", name, stratum=STRATA[name], note=note) for note in own]
    labelled = {name: table.assign(synthetic=survey.synthetic) for name, table in tables.items()}
    return IntervalRecord(**labelled, fit=_facts(outcomes, survey, cohorts, settings, notes))


def _fit_strata(
    intervals: Mapping[str, IntervalsAtRisk],
    survey: Survey,
    cohorts: BirthCohorts,
    settings: IntervalSettings,
) -> dict[str, _Outcome]:
    starts = [found.start for found in intervals.values() if len(found.start)]
    base_year = int(np.mean(starts[0]) // 12) if starts else 0
    outcomes = {name: _Outcome() for name in STRATA}
    for name, found in intervals.items():
        stratum, notes = build_stratum(name, found, survey, cohorts, settings, base_year)
        outcomes[name] = _search(stratum, settings.joinpoints[name], cohorts)
        outcomes[name].notes += notes
    _join([outcome for outcome in outcomes.values() if outcome.part])
    return outcomes


def _search(stratum: BirthStratum | None, count: int | str, cohorts: BirthCohorts) -> _Outcome:
    if stratum is None:
        return _Outcome("too_few_events")
    counts = [count] if isinstance(count, int) else AUTO
    candidates = [fit_candidate(stratum.model, count, stratum.dispersion) for count in counts]
    best = choose(candidates)
    if best is None:
        return _Outcome("not_converged", stratum, candidates)
    status = "ok" if len(stratum.scores) == len(cohorts.labels) else "partial"
    return _Outcome(status, stratum, candidates, FittedStratum(stratum, best.fit, {}))


def _join(outcomes: list[_Outcome]) -> None:
    """Tie the strata together. If that fails it fails for both, as neither is then the model asked for."""
    joined = share_year([outcome.part for outcome in outcomes if outcome.part])
    for i, outcome in enumerate(outcomes):
        if joined and all(converged(part.stratum.model, part.fit) for part in joined):
            outcome.part = joined[i]
        else:
            outcome.status, outcome.part = "not_converged", None


def _joinpoint_notes(baseline: pd.DataFrame, stratum: str) -> Iterator[str]:
    flagged: dict[tuple[str, str], list[str]] = {}
    for row in baseline[baseline["stratum"] == stratum].itertuples():
        if row.parameter.startswith("joinpoint") and row.status in ("not_estimable", "at_limit"):
            flagged.setdefault((row.parameter, row.status), []).append(row.cohort)
    for (parameter, status), labels in flagged.items():
        where = "" if labels == ["all"] else f" for {', '.join(labels)}"
        number = int(parameter.removeprefix("joinpoint"))
        yield Note(f"segmented.joinpoint_{status}", number=number, where=where, fewest=MIN_EVENTS_BEYOND)


def _survey_notes(survey: Survey) -> list[str]:
    notes = [*survey.design.notes, *survey.notes("women")]
    if survey.design.degrees_of_freedom < 1:
        notes.append(Note("segmented.no_intervals"))
    return notes


def _facts(
    outcomes: Mapping[str, _Outcome],
    survey: Survey,
    cohorts: BirthCohorts,
    settings: IntervalSettings,
    notes: list[str],
) -> IntervalFacts:
    strata = {name: _stratum_facts(outcome) for name, outcome in outcomes.items()}
    statuses = [outcome.status for outcome in outcomes.values()]
    fitted = any(outcome.part for outcome in outcomes.values())
    if fitted:
        status = "ok" if set(statuses) == {"ok"} else "partial"
    else:
        status = next((status for status in statuses if status != "not_collected"), "not_collected")
    design = survey.design
    return {
        "status": status,
        "synthetic": survey.synthetic,
        "converged": fitted and "not_converged" not in statuses,
        "deviance": sum(facts["deviance"] or 0 for facts in strata.values()) if fitted else None,
        "settings": settings.as_written(),
        "union_date": union_date(survey),
        "cohorts": cohorts.spans,
        "strata": strata,
        "labels": {name: covariate_label(each, survey) for name, each in settings.covariates.items()},
        "design": {
            "psus": design.psus,
            "strata": len(design.sizes),
            "degrees_of_freedom": design.degrees_of_freedom,
        },
        "notes": notes,
        "survey_sha256": survey.about.get("sha256"),
        "versions": versions(),
    }


def _stratum_facts(outcome: _Outcome) -> StratumFacts:
    stratum, part = outcome.stratum, outcome.part
    return {
        "status": outcome.status,
        "converged": part is not None,
        "women": len(stratum.weight) if stratum else 0,
        "events": int(stratum.model.cases.sum()) if stratum else 0,
        "rows": len(stratum.model.month) if stratum else 0,
        "joinpoints": part.fit.joinpoints.shape[1] if part else None,
        "deviance": part.stratum.model.data.deviance(part.fit.point) if part else None,
        "dispersion": stratum.dispersion if stratum else None,
        "candidates": [
            {
                "joinpoints": candidate.count,
                "converged": candidate.converged,
                "parameters": candidate.parameters,
                "deviance": candidate.deviance if candidate.converged else None,
                "bic": candidate.bic if candidate.converged else None,
            }
            for candidate in outcome.candidates
        ],
    }
