too_few: "Only {events:g} events, and a fit needs {nmin} (nmin). Try a longer window than {wl} years (wl)."
too_few_in_any_window: >-
  Only {events:g} events, and a fit needs {nmin} (nmin). No window has enough: the longest has {most:g}.
no_events: There are no events to fit, however long the window.
no_freedom: No stratum has two PSUs, so there are no standard errors, bands or design-based tests.
one_psu: All who are at risk are in one PSU, so there are no standard errors, bands or tests.
few_psus: Only {psus} PSUs have anyone at risk, so the bands may be too narrow.
unused_groups: >-
  `groups` has no effect on {subject:label}, which is not among this transition's `covariates`. Add `{subject}` there.

unconverged: >-
  The smooth model of {subject:label} did not converge, and falls back on fixed penalties: its curves may be too rough
  or too smooth.
unconverged_combinations: >-
  The smooth model of the combinations did not converge, and falls back on fixed penalties: its curves may be too
  rough or too smooth.
empty_in_imputation: >-
  In some imputation a level of {subject:label} has no events in an interval, so its pooled effect is not to be
  trusted. Raise `nmin`.

inseparable: "{subject:Label} is left out of the joint model: it cannot be told from the covariates before it."
dropped_unknown: >-
  {subject:Label} is dropped: it is unknown for everyone at risk. Check that its column or dates are read rightly.
dropped_alike: >-
  {subject:Label} is dropped: all who are at risk, and for whom it is known, have the same level ({level:level}), so there is
  nothing to compare.
dropped_thin: >-
  {subject:Label} is dropped: the level "{level:level}" has only {events:g} events {where}, and no permitted merging of
  levels gives each the {needed:.3g} that it needs {needed_where}. {remedy}
dropped_spans: >-
  {subject:Label} is dropped: its years cannot be split into two groups that each have {needed:.3g} events
  {needed_where}. {remedy}
never_apart: >-
  The levels {levels} have enough, but a covariate is fitted with all its levels or not at all. {remedy}
quoted_level: '"{level:level}"'
try_smooth: >-
  `model: smooth` keeps it, and so do the life tables and projections, which are built on that model.
try_more_events: A longer window (`wl`) or a lower `nmin` may keep it.
try_longer_window: A longer window (`wl`) may keep it.
try_lower_nmin: No window has more events, but a lower `nmin` may keep it.
no_more_events: No window has more events.
in_all: in all
in_an_interval: in one age interval
in_each_interval: in each of the three age intervals
at_age: at age {age}
at_ages: at ages {first}–{last}
below_age: below age {age}
above_age: above age {age}
in_interval: in age interval {interval}

often_unknown: >-
  {subject:Label} is unknown for {share:.0%} of the events or of the time at risk. Its levels are compared among those
  for whom it is known, and follow the age pattern of everyone.
no_test: "{subject:Label} has no design-based test: there are too few PSUs or events for its level effects."
misfit: >-
  Three age intervals fit {covariates:label} badly: within them, the levels' rates change differently with age.
  Use `model: smooth`.
unlike_ages: >-
  The {subject:label} {first:level} was observed {first_ages}, and {last:level} {last_ages}: compare them only at the same ages.
short_reach: '{subject:Label} "{level}" has rates only {where}: elsewhere it has nobody at risk.'
cohorts_in_short_window: >-
  The {wl}-year window shows only a part of each birth cohort's life: {share:.0%} of the reported events came before
  it. To compare cohorts over their whole lives, set `wl: {longest}`.
steep_start: >-
  The rate changes faster in the first years than the curve can follow. The curve is far from the raw rate {where}:
  report the raw rate there.
period_and_cohort: "Period and birth cohort cannot be told apart, since period = cohort + age: both show one trend."

large_risk: '{subject:Label} "{level:level}" has a relative risk of {limit} or more: {risk:.3g} {where}.'
large_risk_without_events: >-
  {subject:Label} "{level:level}" has a relative risk of {limit} or more: {risk:.3g} {where}, where it has no events.
high_baseline: >-
  The baseline has rates above {limit} a year, {where}. They rest on very little exposure or none, and should not be
  reported.
high_level: >-
  {subject:Label} "{level:level}" has rates above {limit} a year, {where}. They rest on very little exposure or none, and
  should not be reported.
high_extrapolated: >-
  Extrapolated rates are above {limit} a year from age {age}, and should not be reported: the rise at the last observed
  ages cannot go on. Lower extrapolate_to.
product_overshoots: >-
  Some combinations have rates above 1, far beyond any level's: a product of separate risks overshoots where
  covariates are tied or events are few. Use `model: joint` for combinations.
high_combinations: Some combinations have rates above {limit} a year, {where}, and should not be used.

few_ages: The events fall at fewer than three ages, so the curve's shape means little.
joint: >-
  Joint model: a level's rate holds the other covariates at the geometric mean of their levels. The rates of real
  groups are in combinations.csv.
cut_young: >-
  The rates at the youngest ages are not flattened, since the process is already under way at {age}, where the profile
  begins. `lft: true` flattens them.
cut_old: >-
  The rates at the oldest ages are not flattened, since the process has not died down by {age}, where the profile ends.
  `rgt: true` flattens them.
combinations_unflattened: The tails in combinations.csv are not flattened, so that its rates give back the events.
extrapolated: "Ages above {age} are extrapolated: no one was observed at them."
too_many_combinations: >-
  The levels have over {limit:,} combinations, so none is listed, and the rates for a projection are those of all
  levels together. Name fewer `covariates`, or group their values.

age_limits_unused: "`minage` and `maxage` do not apply to a profile by duration: people of all ages count."
not_in_life_tables: >-
  By duration, {subject:label} enter no life table, key figure or projection, since those need rates by age. {remedy}
use_twin: To have both, remove `clock` and select `{twin}` as well.
define_twin: "To have both, remove `clock` here, and `define` a transition of your own with `clock: duration`."

# Which profiles a report lacks, and which a note holds for.
some_for: "{names:label} for {sexes}"
all_for: "all transitions for {sexes}"
not_collected: "Not collected: {which:semicolons}."
no_profile: "No profile of {which:semicolons}. {note}"
none_in_window: There are no events in the window.
shared_note: "Note {numbers} at the end of this chapter holds here too."
shared_notes: "Notes {numbers} at the end of this chapter hold here too."
