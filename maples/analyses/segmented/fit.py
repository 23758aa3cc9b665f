"""The birth-interval model, from a survey to its result."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from maples.analyses.segmented import tables
from maples.analyses.segmented.descent import converged
from maples.analyses.segmented.intervals import BirthCohorts, birth_intervals, choose_cohorts, union_date
from maples.analyses.segmented.joint import FittedStratum, IntervalEstimates, estimate, share_year
from maples.analyses.segmented.model import MIN_EVENTS_BEYOND
from maples.analyses.segmented.result import BirthIntervals
from maples.analyses.segmented.risk_sets import BirthStratum, build_stratum
from maples.analyses.segmented.search import JoinpointCandidate, choose, fit_candidate
from maples.analyses.segmented.settings import STRATA, IntervalSettings, read_settings
from maples.episodes.define import extend
from maples.episodes.definitions import extra_columns
from maples.survey.read import READING_KEYWORDS, SurveySource, survey_with
from maples.survey.survey import Survey
from maples.versions import versions

AUTO = range(4)
_NOT_CONVERGED = (
    "the fit did not converge, so no estimates are given. That happens when part of the model has hardly "
    "any births: try fewer joinpoints, terms or cohorts."
)
_JOINPOINT_NOTES = {
    "not_estimable": "is not estimable{where}: too few births lie beyond it, or they show no bend. It is "
    "left out, and the slope before it continues.",
    "at_limit": "lies at the limit of its range{where}: each slope must span a few months with births, and "
    f"the last {MIN_EVENTS_BEYOND} births. Its interval and those of its slopes are unreliable.",
}


@dataclass
class _Outcome:
    """How far one stratum got."""

    status: str = "not_collected"
    stratum: BirthStratum | None = None
    candidates: list[JoinpointCandidate] = field(default_factory=list)
    part: FittedStratum | None = None
    notes: list[str] = field(default_factory=list)


def fit_birth_intervals(
    source: Survey | SurveySource, *, define: Mapping[str, Any] | None = None, **settings: Any
) -> BirthIntervals:
    """Fit the hazards of first and second births as broken lines, with estimated joinpoints.

    `source` is a Survey, or a DataFrame or file in the standard layout. `settings` are the keys under
    `segmented` in config.yaml: `cohorts`, `joinpoints`, `terms`, `link` and `weighted`; with a DataFrame or
    file, also the keywords of `read_survey`.
    """
    reading = {name: settings.pop(name) for name in READING_KEYWORDS if name in settings}
    given = read_settings(_as_in_yaml(settings), definitions=extend(define))
    survey = survey_with(source, reading, extra_columns=extra_columns(given.covariates.values()))
    # The matrices are small, and one thread gives the same sums on any number of cores.
    with threadpool_limits(1):
        return fit_intervals(survey, given)


def _as_in_yaml(value: Any) -> Any:
    """Tuples, ranges and NumPy's values are as good as lists and numbers."""
    if isinstance(value, dict):
        return {key: _as_in_yaml(item) for key, item in value.items()}
    if isinstance(value, list | tuple | range | np.ndarray):
        return [_as_in_yaml(item) for item in value]
    return value.item() if isinstance(value, np.generic) else value


def fit_intervals(survey: Survey, settings: IntervalSettings) -> BirthIntervals:
    intervals, notes = birth_intervals(survey)
    cohorts = choose_cohorts(settings.cohorts, intervals.values())
    starts = [start for found in intervals.values() if len(start := found.start)]
    base_year = int(np.mean(starts[0]) // 12) if starts else 0

    outcomes = {name: _Outcome() for name in STRATA}
    for name, found in intervals.items():
        stratum, remarks = build_stratum(name, found, survey, cohorts, settings, base_year)
        outcomes[name] = _search(stratum, settings.joinpoints[name], cohorts)
        outcomes[name].notes += remarks
    _join([outcome for outcome in outcomes.values() if outcome.part])

    parts = [outcome.part for outcome in outcomes.values() if outcome.part]
    rows: dict[str, list[tables.Row]] = {name: [] for name in tables.COLUMNS}
    if parts:
        estimates = estimate(parts, survey)
        notes += _survey_notes(survey)
        rows["effects"] += tables.effect_rows(estimates)
        for part in parts:
            baseline = list(_baseline(part, estimates, cohorts))
            outcomes[part.stratum.name].notes += _joinpoint_notes(baseline)
            rows["baseline"] += baseline
            rows["trends"] += tables.trend_rows(part, estimates)
            rows["effects_by_time"] += tables.effect_by_time_rows(part, estimates, cohorts.labels)
    for name, outcome in outcomes.items():
        if outcome.stratum:
            rows["risk_sets"] += tables.risk_set_rows(outcome.stratum, outcome.part, cohorts.labels)
        if outcome.status == "not_converged":
            outcome.notes.append(_NOT_CONVERGED)
        notes += [f"{STRATA[name]}: {note}" for note in outcome.notes]

    strata = {name: _describe(outcome) for name, outcome in outcomes.items()}
    statuses = [outcome.status for outcome in outcomes.values()]
    design = survey.design
    fit = {
        "status": statuses[0] if not parts else "ok" if set(statuses) == {"ok"} else "partial",
        "synthetic": survey.synthetic,
        "converged": bool(parts) and "not_converged" not in statuses,
        "deviance": sum(about["deviance"] or 0 for about in strata.values()) if parts else None,
        "settings": settings.as_written(),
        "union_date": union_date(survey),
        "cohorts": cohorts.spans,
        "strata": strata,
        "design": {
            "psus": design.psus,
            "strata": len(design.sizes),
            "degrees_of_freedom": design.degrees_of_freedom,
        },
        "notes": notes,
        "survey_sha256": survey.about.get("sha256"),
        "versions": versions(),
    }
    frames = {
        name: pd.DataFrame(rows[name], columns=columns).assign(synthetic=survey.synthetic)
        for name, columns in tables.COLUMNS.items()
    }
    return BirthIntervals(**frames, fit=fit)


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


def _baseline(
    part: FittedStratum, estimates: IntervalEstimates, cohorts: BirthCohorts
) -> Iterator[tables.Row]:
    scores = part.stratum.scores.tolist()
    names = tables.parameter_names(part.fit.joinpoints.shape[1])
    for score, label in enumerate(cohorts.labels):
        unfitted = ({"parameter": name, "status": "too_few_events"} for name in names)
        for row in (
            tables.baseline_rows(part, estimates, scores.index(score)) if score in scores else unfitted
        ):
            yield {"stratum": part.stratum.name, "cohort": label, **row}


def _joinpoint_notes(baseline: list[tables.Row]) -> Iterator[str]:
    flagged: dict[tuple[str, str], list[str]] = {}
    for row in baseline:
        if row["parameter"].startswith("joinpoint") and row["status"] in _JOINPOINT_NOTES:
            flagged.setdefault((row["parameter"], row["status"]), []).append(row["cohort"])
    for (parameter, status), labels in flagged.items():
        where = "" if labels == ["all"] else f" for {', '.join(labels)}"
        yield f"{parameter} {_JOINPOINT_NOTES[status].format(where=where)}"


def _survey_notes(survey: Survey) -> list[str]:
    notes = list(survey.design.notes)
    if survey.design.degrees_of_freedom < 1:
        notes.append("No stratum of the sample has two PSUs, so there are no intervals or tests.")
    return notes


def _describe(outcome: _Outcome) -> dict[str, Any]:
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
