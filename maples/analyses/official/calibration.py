"""Give the baselines the official level. Relative risks multiply them as before."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from maples.analyses.life_tables.indicators import ALL, BIRTH_TRANSITIONS, LATER_BIRTHS, TRANSITIONS
from maples.analyses.life_tables.rates import CohortRates, Schedule
from maples.analyses.life_tables.result import LifeTables
from maples.analyses.life_tables.tables import fertility_by_age, life_tables
from maples.analyses.official.averaging import OfficialRates, at_ages
from maples.analyses.official.baselines import OFFICIAL, Baseline, Baselines, relative
from maples.analyses.official.reading import ASFR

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
    notes: list[str] = field(default_factory=list)
    alerts: list[str] = field(default_factory=list)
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
    key, subject = (official.indicator, official.sex), f"{official.indicator} ({official.sex})"
    before = done.baselines.get(key) or Baseline.of(official.cpa, np.arange(0), np.zeros(0), "raw")
    done.baselines[key] = after = before.with_rates(official.rate)
    done.notes.append(f"{subject} has the official baseline {at_ages(official.rate.index)}.")
    if official.indicator in BIRTH_TRANSITIONS[1:]:
        done.notes.append(
            f"{subject}: its rates act from nine months after the birth before. Official rates whose "
            "exposure includes those months give too few births."
        )
    if unreached := set(after.by_age.index[after.by_age["source"] == OFFICIAL]):
        done.notes.append(
            f"{subject}: the survey gives no rate {at_ages(unreached)}, so all groups are alike."
        )
    fitted = before.by_age.loc[before.by_age["source"] == "fitted", "rate"]
    done.alerts += _unusual_factors(subject, (official.rate / fitted).dropna(), official.rate)


def _scale_births(done: Calibration, official: OfficialRates, tables: LifeTables) -> None:
    women = next((each for each in tables.cohorts if (each.sex, each.education) == ("women", ALL)), None)
    lacking = [name for name in BIRTH_TRANSITIONS if not women or name not in women.schedules]
    if not women or lacking:
        reason = tables.basis_of(lacking[0], "women").reason
        done.alerts.append(
            f"Births are not calibrated: that needs TR11–TR14, and {lacking[0]} has no rates. {reason}"
        )
        return
    births = {name: done.baselines[name, "women"] for name in _BIRTHS if name in women.schedules}
    if any(each.by_age["calibrated"].any() for each in births.values()):
        done.notes.append("The factors of fertility also scale the birth orders that have official rates.")

    # Births before the earliest age count at that age, which keeps the total.
    target = official.rate.groupby(np.maximum(official.rate.index, women.earliest_age)).sum()
    last = max(_LAST_AGE, target.index[-1], *(each.by_age.index[-1] for each in births.values()))
    target = target.reindex(range(women.earliest_age, last + 1), fill_value=0)

    def children(rates: dict[str, "pd.Series[float]"]) -> "pd.Series[float]":
        schedules = {name: _schedule(rate, births[name].cpa) for name, rate in rates.items()}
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
        done.alerts.append(
            f"Births are not calibrated: those that the survey records cannot make up {target.sum():.2f} "
            "children a woman at these ages. Give a file with all births, or check the official rates."
        )
        return

    done.baselines |= {(name, "women"): births[name].with_rates(scaled[name], unreached) for name in births}
    done.has_fertility = True
    done.notes.append(
        f"One factor for each age scales women's births of all orders, from {children(own).sum():.2f} "
        f"children in the life table to the official {target.sum():.2f}."
    )
    if not women.all_orders:
        done.notes.append("The survey stops at four births, so these make up the official total.")
    if with_births := set(unreached[target[unreached] > 0]):
        done.notes.append(
            f"The survey saw next to no births {at_ages(with_births)}, so all have the official rate."
        )
    if unfitted := [name for name in BIRTH_TRANSITIONS if not births[name].is_smooth]:
        done.alerts.append(
            f"The rates of {', '.join(unfitted)} (women) are raw, and the factors pass their noise on to "
            "every birth order. For smooth rates, raise `wl` or lower `nmin` until they are fitted."
        )
    done.alerts += _unusual_factors("births", factor[~unseen], target)


def _unusual_factors(subject: str, factor: "pd.Series[float]", official: "pd.Series[float]") -> list[str]:
    """The central ages are those at which the official rate is at least half its highest."""
    central = factor[official.loc[factor.index] >= official.max() / 2]
    unusual = central[~central.between(*_USUAL_FACTORS)]
    if unusual.empty:
        return []
    return [
        f"The calibration of {subject} needs a factor outside 0.5–2 {at_ages(unusual.index)}; at the "
        f"central ages it runs from {central.min():.2f} to {central.max():.2f}. Check that both sources "
        "describe the same population and years."
    ]


def _schedule(rate: "pd.Series[float]", cpa: bool) -> Schedule:
    return Schedule(rate.index.to_numpy(), rate.to_numpy(), cpa)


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
            changed[name] = Schedule(
                baseline.by_age.index.to_numpy(), baseline.times(age, risk), baseline.cpa
            )
    all_orders = cohort.all_orders or (done.has_fertility and cohort.sex == "women")
    return replace(cohort.with_schedules(changed), all_orders=all_orders)
