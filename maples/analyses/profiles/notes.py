"""What a reader of a profile should be told."""

from collections.abc import Iterator, Sequence
from math import isnan

import numpy as np
import pandas as pd

from maples.analyses.profiles.combinations import MOST_COMBINATIONS
from maples.analyses.profiles.curves import UNBOUNDED
from maples.analyses.profiles.estimates import Estimates
from maples.analyses.profiles.plan import FitPlan
from maples.analyses.profiles.result import Profile
from maples.analyses.profiles.rows import Rows
from maples.episodes.counts import Counts
from maples.options import Options

_LARGE_RISK = 5
_FEW_PSUS = 15
_MISFIT_LEVEL = 0.01
_LIKE_AGES = 2
"""Periods whose oldest or youngest ages differ by no more years than this were observed alike."""


def too_few(events: float, options: Options) -> str:
    return (
        f"Only {np.floor(10 * events) / 10:g} events, and a fit needs {options.nmin or 'some'} (nmin). "
        f"Try a longer window than {options.wl} years (wl)."
    )


def psus_at_risk(rows: Rows) -> int:
    return int(np.count_nonzero(rows.counts.psu_exposure @ (rows.exposure_row >= 0)))


def on_design(counts: Counts, at_risk: int) -> list[str]:
    design = counts.design
    if at_risk == 0:
        return []
    if design.degrees_of_freedom == 0:
        return ["No stratum has two PSUs, so there are no standard errors, bands or design-based tests."]
    if at_risk == 1:
        return ["All who are at risk are in one PSU, so there are no standard errors, bands or tests."]
    if at_risk < min(_FEW_PSUS, design.psus):
        return [*design.notes, f"Only {at_risk} PSUs have anyone at risk, so the bands may be too narrow."]
    return design.notes


def on_groups(counts: Counts, options: Options) -> list[str]:
    covariates = [factor.name for factor in counts.factors]
    return [
        f"`groups` has no effect on {name}, which is not among this transition's `covariates`. Add it there."
        for name in options.groups or ()
        if name not in covariates
    ]


def on_fit(profile: Profile, plan: FitPlan, imputations: Sequence[Estimates]) -> list[str]:
    return [
        *_on_imputations(plan, imputations),
        *_on_covariates(profile, plan),
        *_on_calendar(profile, plan),
        *_large_risks(profile),
        *_too_high(profile, plan),
        *_on_rates(profile, plan),
    ]


def on_smooth(imputations: Sequence[Estimates]) -> list[str]:
    return [
        f"The smooth model of {subject} did not converge, and falls back on fixed penalties: its curves "
        "may be too rough or too smooth."
        for subject in dict.fromkeys(subject for each in imputations for subject in each.unconverged)
    ]


def _on_imputations(plan: FitPlan, imputations: Sequence[Estimates]) -> Iterator[str]:
    if plan.options.model != "smooth":
        for name in (grouping.name for grouping in plan.groupings):
            events = np.array([each.effects[name].events for each in imputations])
            if (events[:, events[0] >= plan.options.nmin / 3 - 1e-6] == 0).any() and len(imputations) > 1:
                yield (
                    f"In some imputation a level of {name} has no events in an interval, so its pooled "
                    "effect is not to be trusted. Raise nmin."
                )


def _on_covariates(profile: Profile, plan: FitPlan) -> Iterator[str]:
    misfits = []
    for name, about in profile.fit["covariates"].items():
        if name in plan.inseparable:
            yield f"{name} is left out of the joint model: it cannot be told from those before it."
        elif about["available"] and not about["levels"]:
            where = "in an age interval" if about["ordered"] else "in each age interval"
            where = "in all" if plan.options.model == "smooth" else where
            yield f"{name} is dropped: no two levels have nmin/3 events {where}."
        elif about["levels"] and isnan(about["pvalue"]):
            yield f"{name} has no design-based test: there are too few PSUs or events for its level effects."
        if about["pvalue_misfit"] < _MISFIT_LEVEL:
            misfits.append(name)
    if misfits:
        yield (
            f"Three age intervals fit {' and '.join(misfits)} badly: within them, the levels' rates change "
            "differently with age. Use `model: smooth`."
        )


def _on_calendar(profile: Profile, plan: FitPlan) -> Iterator[str]:
    ordered = [grouping for grouping in plan.groupings if grouping.ordered]
    for grouping in ordered:
        rows = profile.table[profile.table["covariate"] == grouping.name]
        first, last = (rows.loc[rows["level"] == grouping.levels[at], "age"] for at in (0, -1))
        if max(abs(first.min() - last.min()), abs(first.max() - last.max())) > _LIKE_AGES:
            yield (
                f"{grouping.name} {grouping.levels[0]} was observed at ages {first.min()}–{first.max()}, and "
                f"{grouping.levels[-1]} at {last.min()}–{last.max()}: compare them only at the same ages."
            )
    if len(ordered) > 1:
        yield "PERIOD and COHORT cannot be told apart, since period = cohort + age: both show one trend."


def _large_risks(profile: Profile) -> list[str]:
    """For each level its largest risk at any age, or else in any interval."""
    notes = {}
    for table, column, place in (
        (profile.effects, "interval", "in age interval"),
        (profile.table, "age", "at age"),
    ):
        names = ("relative_risk", "events", column, "covariate", "level")
        rows = zip(*(table[name].tolist() for name in names), strict=True)
        # The last stays. Among risks that are equal, as the held ones are, that is one with events.
        large = sorted((round(risk, 9), *rest) for risk, *rest in rows if risk >= _LARGE_RISK)
        for risk, events, where, covariate, level in large:
            notes[covariate, level] = (
                f"{covariate} {level} has a relative risk of {_LARGE_RISK} or more: "
                f"{risk:.3g} {place} {where}{'' if events else ', where it has no events'}."
            )
    return [notes[key] for key in sorted(notes)]


def _too_high(profile: Profile, plan: FitPlan) -> Iterator[str]:
    table, combinations = profile.table, profile.combinations
    high = table[table["rate"] > UNBOUNDED]
    for (covariate, level), ages in high[~high["extrapolated"]].groupby(["covariate", "level"])["age"]:
        subject = "The baseline" if covariate == "baseline" else f"{covariate} {level}"
        yield (
            f"{subject} has rates above {UNBOUNDED} a year, {_at(ages)}. They rest on very little exposure "
            "or none, and should not be reported."
        )
    if high["extrapolated"].any():
        yield (
            f"Extrapolated rates are above {UNBOUNDED} a year from age "
            f"{high.loc[high['extrapolated'], 'age'].min()}, and should not be reported: the rise at the "
            "last observed ages cannot go on. Lower extrapolate_to."
        )
    if len(plan.groupings) < 2:
        return
    highest = combinations["rate"].max()
    if plan.options.model == "separate" and highest > max(1, 2 * table["rate"].max()):
        yield (
            "Some combinations have rates above 1, far beyond any level's: a product of separate risks "
            "overshoots where covariates are tied or events are few. Use `model: joint` for combinations."
        )
    elif highest > UNBOUNDED:
        ages = combinations.loc[combinations["rate"] > UNBOUNDED, "age"]
        yield f"Some combinations have rates above {UNBOUNDED} a year, {_at(ages)}, and should not be used."


def _at(ages: pd.Series) -> str:
    return f"at age {ages.min()}" if ages.nunique() == 1 else f"at ages {ages.min()}–{ages.max()}"


def _on_rates(profile: Profile, plan: FitPlan) -> Iterator[str]:
    table, options = profile.table, plan.options
    if ((table["covariate"] == "baseline") & (table["events"] > 0)).sum() < 3:
        yield "The events fall at fewer than three ages, so the curve's shape means little."
    if plan.joint and len(plan.groupings) > 1:
        yield (
            "Joint model: a level's rate holds the other covariates at the geometric mean of their levels. "
            "The rates of real groups are in combinations.csv."
        )
    if options.model == "smooth" and len(plan.groupings) > 1 and (options.lft or options.rgt):
        yield "The tails in combinations.csv are not flattened, so that its rates give back the events."
    if plan.age[-1] > plan.ages.last:
        yield f"Ages above {plan.ages.last} are extrapolated: no one was observed at them."
    if not plan.combinations:
        yield f"The levels have over {MOST_COMBINATIONS:,} combinations, so none is listed."
