"""What a reader of a profile should be told. The words are in `maples/notes/wording/profiles.yaml`."""

from collections.abc import Iterator, Sequence
from math import floor, isnan
from typing import Any

import numpy as np
import pandas as pd

from maples.analyses.profiles.ages import ROUNDING
from maples.analyses.profiles.combinations import MOST_COMBINATIONS
from maples.analyses.profiles.curves import UNBOUNDED
from maples.analyses.profiles.estimates import Estimates
from maples.analyses.profiles.levels import Shortfall
from maples.analyses.profiles.plan import FitPlan
from maples.analyses.profiles.record import FitRecord
from maples.analyses.profiles.result import Profile
from maples.episodes.counts import Counts
from maples.episodes.definitions import DEFAULT_TRANSITIONS, SHIPPED
from maples.episodes.window import LONGEST_WINDOW
from maples.estimation.rows import Rows
from maples.notes.labels import COVARIATES, level_label
from maples.notes.note import Note, has_wording
from maples.options import AGE, DURATION, Options

_LARGE_RISK = 5
_FEW_PSUS = 15
_MISFIT_LEVEL = 0.01
_MUCH_BEFORE_THE_WINDOW = 0.25
_FIRST_DURATIONS, _ERRORS_APART, _SHARE_APART = 3, 3, 0.2
_LIKE_AGES = 2
"""Periods whose oldest or youngest ages differ by no more years than this were observed alike."""


def _note(key: str, subject: str = "", **facts: Any) -> Note:
    return Note(f"profiles.{key}", subject, **facts)


def _about(fit: FitRecord, key: str, covariate: str, **facts: Any) -> Note:
    """A note on a covariate, which may be a user's own."""
    return _note(key, covariate, labels=_own_labels(fit, [covariate]), **facts)


def _own_labels(fit: FitRecord, covariates: Sequence[str]) -> dict[str, str]:
    return {name: fit["covariates"][name]["label"] or name for name in covariates if name not in COVARIATES}


def _rounded_down(events: float) -> float:
    """So that 29.96 does not read as the 30 that were needed."""
    return floor(10 * events) / 10


def _at(ages: Sequence[int] | pd.Series) -> Note:
    first, last = int(min(ages)), int(max(ages))
    return _note("at_age", age=first) if first == last else _note("at_ages", first=first, last=last)


def too_few(events: float, earlier: float | None, options: Options) -> Note:
    """A longer window is advised only if the `earlier` events, where they are known, would be enough."""
    facts: dict[str, Any] = {"events": _rounded_down(events), "nmin": options.nmin or "some"}
    if earlier is None or (earlier > 0 and events + earlier >= options.nmin - ROUNDING):
        return _note("too_few", wl=options.wl, **facts)
    if events + earlier == 0:
        return _note("no_events")
    return _note("too_few_in_any_window", most=_rounded_down(events + earlier), **facts)


def psus_at_risk(rows: Rows) -> int:
    return int(np.count_nonzero(rows.counts.psu_exposure @ (rows.exposure_row >= 0)))


def on_design(counts: Counts, at_risk: int) -> list[str]:
    design = counts.design
    if at_risk == 0:
        return []
    if design.degrees_of_freedom == 0:
        return [_note("no_freedom")]
    if at_risk == 1:
        return [_note("one_psu")]
    if at_risk < min(_FEW_PSUS, design.psus):
        return [*design.notes, _note("few_psus", psus=at_risk)]
    return list(design.notes)


def on_groups(counts: Counts, options: Options) -> list[Note]:
    covariates = [factor.name for factor in counts.factors]
    return [_note("unused_groups", name) for name in options.groups or () if name not in covariates]


def on_clock(fit: FitRecord, asked: Options) -> Iterator[Note]:
    if fit["clock"] == AGE:
        return
    if (asked.minage, asked.maxage) != (Options.minage, Options.maxage):
        yield _note("age_limits_unused")
    if fit["transition"] in DEFAULT_TRANSITIONS:
        twin = f"{fit['transition']}D"
        has_twin = twin in SHIPPED.tables["transitions"]
        remedy = _note("use_twin", twin=twin) if has_twin else _note("define_twin")
        yield _note("not_in_life_tables", fit["transition"], remedy=remedy)


def worded_for(clock: str, note: Note) -> Note:
    """By duration, a sentence that speaks of ages gives way to its like in `wording/durations.yaml`."""
    if clock != DURATION or not note.kind.startswith("profiles."):
        return note
    own = note.kind.replace("profiles.", "durations.")
    facts = {name: worded_for(clock, x) if isinstance(x, Note) else x for name, x in note.facts.items()}
    return Note(own if has_wording(own) else note.kind, note.subject, **facts)


def on_smooth(fit: FitRecord, imputations: Sequence[Estimates]) -> list[Note]:
    return [
        _about(fit, "unconverged", names[0]) if len(names) == 1 else _note("unconverged_combinations")
        for names in dict.fromkeys(names for each in imputations for names in each.unconverged)
    ]


def on_fit(profile: Profile, plan: FitPlan, imputations: Sequence[Estimates]) -> list[Note]:
    return [
        *_on_imputations(profile.fit, plan, imputations),
        *_on_covariates(profile, plan, imputations[0]),
        *_on_calendar(profile, plan),
        *_on_reach(profile.fit, plan),
        *_on_cohorts(profile),
        *_on_first_durations(profile),
        *_large_risks(profile),
        *_too_high(profile, plan),
        *_on_rates(profile, plan),
    ]


def _on_imputations(fit: FitRecord, plan: FitPlan, imputations: Sequence[Estimates]) -> Iterator[Note]:
    if plan.options.model != "smooth" and len(imputations) > 1:
        for name in (grouping.name for grouping in plan.groupings):
            events = np.array([each.effects[name].events for each in imputations])
            if (events[:, events[0] >= plan.options.nmin / 3 - 1e-6] == 0).any():
                yield _about(fit, "empty_in_imputation", name)


def _on_covariates(profile: Profile, plan: FitPlan, estimates: Estimates) -> Iterator[Note]:
    fit, misfits = profile.fit, []
    for name, about in fit["covariates"].items():
        if name in plan.inseparable:
            yield _about(fit, "inseparable", name)
        elif name in plan.dropped:
            yield _dropped(profile, plan, name, plan.dropped[name])
        elif about["levels"] and isnan(about["pvalue"]):
            yield _about(fit, "no_test", name)
        if name in estimates.often_unknown:
            yield _about(fit, "often_unknown", name, share=estimates.often_unknown[name])
        if about["pvalue_misfit"] < _MISFIT_LEVEL:
            misfits.append(name)
    if misfits:
        yield _note("misfit", covariates=misfits, labels=_own_labels(fit, misfits))


def _dropped(profile: Profile, plan: FitPlan, name: str, shortfall: Shortfall) -> Note:
    fit, is_smooth = profile.fit, plan.options.model == "smooth"
    if not shortfall.at_risk:
        return _about(fit, "dropped_unknown", name)
    if len(shortfall.at_risk) == 1:
        return _about(fit, "dropped_alike", name, level=level_label(name, shortfall.at_risk[0]))

    needed = plan.options.nmin / 3
    if profile.curves and name in profile.curves.covariates:
        remedy = _note("try_smooth")
    elif fit.get("earlier_events") != 0:
        remedy = _note("try_more_events" if shortfall.events else "try_longer_window")
    else:
        remedy = _note("try_lower_nmin" if shortfall.events else "no_more_events")
    if fit["covariates"][name]["ordered"]:
        where = _note("in_all" if is_smooth else "in_an_interval")
        return _about(fit, "dropped_spans", name, needed=needed, needed_where=where, remedy=remedy)
    if len(shortfall.sufficient) > 1:
        levels = [_note("quoted_level", name, level=level) for level in shortfall.sufficient]
        remedy = _note("never_apart", levels=levels, remedy=remedy)
    low, high = plan.ages.knots
    intervals = [_note("below_age", age=low), _at([low, high]), _note("above_age", age=high)]
    return _about(
        fit,
        "dropped_thin",
        name,
        level=level_label(name, shortfall.thinnest),
        events=_rounded_down(shortfall.events),
        where=_note("in_all") if is_smooth else intervals[shortfall.interval],
        needed=needed,
        needed_where=_note("in_all" if is_smooth else "in_each_interval"),
        remedy=remedy,
    )


def _on_calendar(profile: Profile, plan: FitPlan) -> Iterator[Note]:
    ordered = [grouping for grouping in plan.groupings if grouping.ordered]
    for grouping in ordered:
        rows = profile.table[profile.table["covariate"] == grouping.name]
        first, last = (rows.loc[rows["level"] == grouping.levels[at], "age"] for at in (0, -1))
        if max(abs(first.min() - last.min()), abs(first.max() - last.max())) > _LIKE_AGES:
            ends = {"first": grouping.levels[0], "last": grouping.levels[-1]}
            levels = {end: level_label(grouping.name, level) for end, level in ends.items()}
            ages = {"first_ages": _at(first), "last_ages": _at(last)}
            yield _about(profile.fit, "unlike_ages", grouping.name, **levels, **ages)
    if profile.fit["clock"] == AGE and {"PERIOD", "COHORT"} <= {grouping.name for grouping in ordered}:
        yield _note("period_and_cohort")


def _on_reach(fit: FitRecord, plan: FitPlan) -> Iterator[Note]:
    for grouping in (each for each in plan.groupings if not each.ordered):
        for level, reached in zip(grouping.levels, plan.reached[grouping.name], strict=True):
            if not reached.all():
                where = _at(plan.age[reached].tolist())
                yield _about(
                    fit, "short_reach", grouping.name, level=level_label(grouping.name, level), where=where
                )


def _on_cohorts(profile: Profile) -> Iterator[Note]:
    """A short window shows each cohort at a few ages, and two cohorts hardly ever at the same."""
    fit, table = profile.fit, profile.table
    cohort, earlier = fit["covariates"].get("COHORT"), fit.get("earlier_events", 0)
    share = earlier / (earlier + table.loc[table["covariate"] == "baseline", "events"].sum())
    if cohort and cohort["available"] and cohort["ordered"] and share > _MUCH_BEFORE_THE_WINDOW:
        yield _note(
            "cohorts_in_short_window", wl=fit["options"]["wl"], share=float(share), longest=LONGEST_WINDOW
        )


def _on_first_durations(profile: Profile) -> Iterator[Note]:
    """Rates can change tenfold in the first years, which is faster than the spline can follow."""
    if profile.clock != DURATION:
        return
    table = profile.table
    first = table[(table["covariate"] == "baseline") & (table["age"] < _FIRST_DURATIONS)]
    # Few events understate their own error, so it is at least that of a Poisson count at the fitted rate.
    error = np.fmax(first["raw_se"], np.sqrt(first["rate"] / first["exposure"]))
    gap = (first["rate"] - first["raw_rate"]).abs()
    missed = first[(gap > _ERRORS_APART * error) & (gap > _SHARE_APART * first["raw_rate"])]
    if len(missed):
        yield _note("steep_start", where=_at(missed["age"]))


def _large_risks(profile: Profile) -> list[Note]:
    """For each level its largest risk at any age, or else in any interval."""
    largest = {}
    for table, column in ((profile.effects, "interval"), (profile.table, "age")):
        names = ("relative_risk", "events", column, "covariate", "level")
        rows = zip(*(table[name].tolist() for name in names), strict=True)
        # The last stays. Among risks that are equal, as the held ones are, that is one with events.
        large = sorted((round(risk, 9), *rest) for risk, *rest in rows if risk >= _LARGE_RISK)
        for risk, events, place, covariate, level in large:
            where = _at([place]) if column == "age" else _note("in_interval", interval=place)
            largest[covariate, level] = risk, events, where
    return [
        _about(
            profile.fit,
            "large_risk" if events else "large_risk_without_events",
            covariate,
            level=level_label(covariate, level),
            limit=_LARGE_RISK,
            risk=risk,
            where=where,
        )
        for (covariate, level), (risk, events, where) in sorted(largest.items())
    ]


def _too_high(profile: Profile, plan: FitPlan) -> Iterator[Note]:
    table, combinations = profile.table, profile.combinations
    high = table[table["rate"] > UNBOUNDED]
    for (covariate, level), ages in high[~high["extrapolated"]].groupby(["covariate", "level"])["age"]:
        facts: dict[str, Any] = {"limit": UNBOUNDED, "where": _at(ages)}
        if covariate == "baseline":
            yield _note("high_baseline", **facts)
        else:
            name = str(covariate)
            yield _about(profile.fit, "high_level", name, level=level_label(name, str(level)), **facts)
    if high["extrapolated"].any():
        yield _note(
            "high_extrapolated", limit=UNBOUNDED, age=int(high.loc[high["extrapolated"], "age"].min())
        )
    if len(plan.groupings) < 2:
        return
    highest = combinations["rate"].max()
    if plan.options.model == "separate" and highest > max(1, 2 * table["rate"].max()):
        yield _note("product_overshoots")
    elif highest > UNBOUNDED:
        ages = combinations.loc[combinations["rate"] > UNBOUNDED, "age"]
        yield _note("high_combinations", limit=UNBOUNDED, where=_at(ages))


def _on_rates(profile: Profile, plan: FitPlan) -> Iterator[Note]:
    table, options = profile.table, plan.options
    if ((table["covariate"] == "baseline") & (table["events"] > 0)).sum() < 3:
        yield _note("few_ages")
    if plan.joint and len(plan.groupings) > 1:
        yield _note("joint")
    if options.lft and not plan.tails.young:
        yield _note("cut_young", age=plan.ages.first)
    if options.rgt and not plan.tails.old:
        yield _note("cut_old", age=plan.ages.last)
    if options.model == "smooth" and len(plan.groupings) > 1 and any(plan.tails):
        yield _note("combinations_unflattened")
    if plan.age[-1] > plan.ages.last:
        yield _note("extrapolated", age=plan.ages.last)
    if not plan.combinations:
        yield _note("too_many_combinations", limit=MOST_COMBINATIONS)
