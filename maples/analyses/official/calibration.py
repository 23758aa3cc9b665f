"""Give the baselines the official level. Relative risks multiply them as before."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from maples.analyses.life_tables.result import LifeTables
from maples.analyses.official.averaging import OfficialRates, at_ages
from maples.analyses.official.reading import ASFR
from maples.analyses.official.result import OFFICIAL, Baseline, Baselines, relative, without_empty_bands
from maples.multistate.indicators import TRANSITIONS
from maples.multistate.life_table import fertility_by_age, life_tables
from maples.multistate.rates import CohortRates, Schedule
from maples.multistate.states import BIRTH_TRANSITIONS, LATER_BIRTHS
from maples.notes.note import Note
from maples.options import ALL

_BIRTHS = (*BIRTH_TRANSITIONS, LATER_BIRTHS)
_LAST_AGE = 50
"""The calibrated life table runs at least this far."""
_LARGEST_FACTOR = 20
"""Where more would be needed, the survey has seen next to no births, and the age counts as not reached."""
_ROUNDS, _PRECISION, _CLOSE_ENOUGH = 200, 1e-6, 2e-3
"""The last two are the errors at all ages together, as a part of the total."""
_USUAL_FACTORS = (0.5, 2)


@dataclass
class Calibration:
    baselines: dict[tuple[str, str], Baseline]
    notes: list[Note] = field(default_factory=list)
    alerts: list[Note] = field(default_factory=list)
    has_fertility: bool = False
    """Whether women's births were calibrated to official fertility."""


def calibrate(estimated: Baselines, tables: LifeTables, official: Sequence[OfficialRates]) -> Calibration:
    """Rates of transitions come first, so that fertility holds even where a birth order has its own."""
    done = Calibration(dict(estimated))
    for each in official:
        if each.indicator != ASFR:
            _take_baseline(done, each)
    for each in official:
        if each.indicator == ASFR:
            _scale_births(done, each, tables)
    return done


def _take_baseline(done: Calibration, official: OfficialRates) -> None:
    key = name, sex = official.indicator, official.sex
    before = done.baselines.get(key) or Baseline.of(official.cpa, np.arange(0), np.zeros(0), "raw")
    done.baselines[key] = after = before.with_rates(official.rate)
    done.notes.append(Note("official.official_baseline", name, sex=sex, ages=at_ages(official.rate.index)))
    if name in BIRTH_TRANSITIONS[1:]:
        done.notes.append(Note("official.after_nine_months", name, sex=sex))
    if unreached := set(after.by_age.index[after.by_age["source"] == OFFICIAL]):
        done.notes.append(Note("official.no_survey_rate", name, sex=sex, ages=at_ages(unreached)))
    fitted = before.by_age.loc[before.by_age["source"] == "fitted", "rate"]
    events = Note("official.events", name, sex=sex)
    done.alerts += _unusual_factors(events, (official.rate / fitted).dropna(), official.rate)


def _scale_births(done: Calibration, official: OfficialRates, tables: LifeTables) -> None:
    women = next((each for each in tables.cohorts if (each.sex, each.education) == ("women", ALL)), None)
    lacking = [name for name in BIRTH_TRANSITIONS if not women or name not in women.schedules]
    if not women or lacking:
        reason = tables.basis_of(lacking[0], "women").reason
        done.alerts.append(Note("official.lacks_a_birth_order", lacking[0], reason=reason))
        return
    births = {name: done.baselines[name, "women"] for name in _BIRTHS if name in women.schedules}
    if any(each.by_age["calibrated"].any() for each in births.values()):
        done.notes.append(Note("official.orders_scaled_again"))

    # Births before the earliest age count at that age, which keeps the total.
    target = official.rate.groupby(np.maximum(official.rate.index, women.earliest_age)).sum()
    last = max(_LAST_AGE, target.index[-1], *(each.by_age.index[-1] for each in births.values()))
    target = target.reindex(range(women.earliest_age, last + 1), fill_value=0)

    def children(rates: dict[str, "pd.Series[float]"]) -> "pd.Series[float]":
        schedules = {
            name: women.schedules[name].with_rates(rate.index.to_numpy(), rate.to_numpy())
            for name, rate in rates.items()
        }
        return fertility_by_age(replace(women, schedules=schedules), official.cpa).reindex(
            target.index, fill_value=0
        )

    own = {name: each.by_age["rate"].loc[women.earliest_age :] for name, each in births.items()}
    unseen = ~target.index.isin(own["TR11"].index) | (children(own) * _LARGEST_FACTOR < target)
    unreached = target.index[unseen]
    start = {name: target[unreached].combine_first(rate) for name, rate in own.items()}

    # A factor changes who is at risk at later ages, so the factors are found in rounds.
    factor = pd.Series(1.0, target.index)
    for _ in range(_ROUNDS):
        scaled = {name: rate * factor.loc[rate.index] for name, rate in start.items()}
        reached = children(scaled)
        error = (reached - target).abs().sum() / target.sum()
        if error < _PRECISION:
            break
        factor = np.minimum(factor * relative(target.to_numpy(), reached.to_numpy()), _LARGEST_FACTOR**2)
    if error > _CLOSE_ENOUGH:
        done.alerts.append(Note("official.cannot_reach_total", total=target.sum()))
        return

    done.baselines |= {(name, "women"): births[name].with_rates(scaled[name], unreached) for name in births}
    done.has_fertility = True
    reach = tables.reach("birth4", "women")
    kind = "official.births_scaled" if reach >= _LAST_AGE else "official.births_scaled_from_some_ages"
    done.notes.append(Note(kind, before=children(own).sum(), total=target.sum(), reach=reach))
    if not women.all_orders:
        done.notes.append(Note("official.four_births_make_total"))
    if with_births := set(unreached[target[unreached] > 0]):
        done.notes.append(Note("official.no_births_seen", ages=at_ages(with_births)))
    if unfitted := [name for name in BIRTH_TRANSITIONS if not births[name].is_smooth]:
        done.alerts.append(Note("official.raw_orders", orders=unfitted))
    done.alerts += _unusual_factors(Note("official.births"), factor[~unseen], target)


def _unusual_factors(events: Note, factor: "pd.Series[float]", official: "pd.Series[float]") -> list[Note]:
    """The central ages are those at which the official rate is at least half its highest."""
    central = factor[official.loc[factor.index] >= official.max() / 2]
    unusual = central[~central.between(*_USUAL_FACTORS)]
    if unusual.empty:
        return []
    facts = {"ages": at_ages(unusual.index), "lowest": central.min(), "highest": central.max()}
    return [Note("official.unusual_factors", events.subject, events=events, **facts)]


def calibrated_life_table(done: Calibration, tables: LifeTables) -> pd.DataFrame:
    """A column that calibration has changed has no band, since its level no longer comes from the survey."""
    everyone = {cohort.sex: cohort for cohort in tables.cohorts if cohort.education == ALL}
    table = life_tables([_calibrated_cohort(cohort, everyone[cohort.sex], done) for cohort in tables.cohorts])
    keys = ["sex", "education", "age"]
    before = tables.table.set_index(keys).reindex(pd.MultiIndex.from_frame(table[keys])).reset_index()
    for name in table.columns:
        if f"{name}_lower" in table:
            same = np.isclose(table[name].astype(float), before[name].astype(float), rtol=1e-7, atol=0)
            for limit in (f"{name}_lower", f"{name}_upper"):
                table[limit] = before[limit].where(same)
            table = without_empty_bands(table, f"{name}_lower", f"{name}_upper")
    return table


def _calibrated_cohort(cohort: CohortRates, everyone: CohortRates, done: Calibration) -> CohortRates:
    changed = {}
    for name in (*TRANSITIONS, LATER_BIRTHS):
        baseline = done.baselines.get((name, cohort.sex))
        if baseline and baseline.by_age["calibrated"].any():
            own = cohort.schedules.get(name)
            age, risk = np.arange(0), np.zeros(0)
            if own and name in everyone.schedules:
                mean = pd.Series(everyone.schedules[name].rate, everyone.schedules[name].age)
                age, risk = own.age, relative(own.rate, mean.reindex(own.age, fill_value=0).to_numpy())
            ages, rate = baseline.by_age.index.to_numpy(), baseline.times(age, risk)
            changed[name] = own.with_rates(ages, rate) if own else Schedule(ages, rate, baseline.cpa)
    all_orders = cohort.all_orders or (done.has_fertility and cohort.sex == "women")
    # A transition that only the official rates give is the same for all levels.
    alike = [name for name in changed if name not in cohort.schedules and cohort.education != ALL]
    return replace(cohort.with_schedules(changed), all_orders=all_orders, pooled=[*cohort.pooled, *alike])
