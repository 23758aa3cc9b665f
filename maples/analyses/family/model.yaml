# The family model, as data. A country's `terms` and `bands` in config.yaml change it; docs/reference/family-model.md
# explains it.

# Where the bands of each clock begin, in years. Hazards are constant within a band.
clocks:
  # One band for all ages under 15 would put births far too early where many marry young.
  age: [0, 10, 12, 13, 14, 15, 16, 17, 18, 19, 20, 22, 24, 26, 28, 30, 32, 35, 40, 45]
  since_birth: [0, 1, 2, 3, 5, 8, 10, 15]
  union_duration: [0, 1, 2, 3, 5, 8, 10, 15]
  marriage_duration: [0, 1, 3, 5, 8, 10, 15]
  since_union: [0, 1, 2, 3, 5, 8]

# kind            one coefficient for each
# bands           band of the clock, or of `edges`; the reference is the band with most events, or the last
# spline          segment that begins at one of `edges`: a slope per year, taken at the middle of each band
# cohort_spline   segment and cohort, if half of the cohort has `reached` the age given for that segment
# levels          level of the trait of the same name in states.py
# The clock `own` is the hazard's `clock`. Any term that does not name the cohort can be crossed with it, as
# TERM_by_cohort.
terms:
  age: {kind: bands, clock: age}
  cohort: {kind: cohort}
  country: {kind: country}
  age_by_cohort: {kind: cohort_spline, clock: age, edges: [12, 20, 25, 30], reached: [20, 25, 30, 35]}
  duration_by_cohort: {kind: cohort_spline, clock: own, edges: [0, 2, 5], reached: [25, 30, 35]}
  since_birth: {kind: bands, clock: since_birth}
  union_duration: {kind: bands, clock: union_duration}
  union_duration_spline: {kind: spline, clock: union_duration, edges: [0, 2, 5, 10]}
  marriage_duration: {kind: bands, clock: marriage_duration}
  since_union: {kind: bands, clock: since_union}
  youngest_child: {kind: bands, clock: since_birth, edges: [0, 1, 3, 5], reference: last}
  child_under_3: {kind: bands, clock: since_birth, edges: [0, 3], reference: last}
  union_status: {kind: levels}
  union_status_by_rank: {kind: levels}
  earlier_children: {kind: levels}
  parity: {kind: levels}
  pregnant: {kind: levels}
  shared_children: {kind: levels}
  children: {kind: levels}
  cohabited_before: {kind: levels}
  rank: {kind: levels}

every_hazard: [age, cohort, age_by_cohort, country]

# `rank` counts the unions entered so far, so a woman at risk of a later union has rank 1 or 2.
hazards:
  conception1:
    event: conception
    at_risk: {parity: [0]}
    clock: union_duration
    terms: [union_duration_spline, union_status_by_rank]
  conception2: &later_conception
    event: conception
    at_risk: {parity: [1]}
    clock: since_birth
    terms: [since_birth, union_status, earlier_children]
  conception3: {<<: *later_conception, at_risk: {parity: [2]}}
  conception4: {<<: *later_conception, at_risk: {parity: [3]}}

  first_cohabitation: &first_union
    event: cohabitation
    at_risk: {status: [never]}
    clock: since_birth
    terms: [parity, pregnant, youngest_child]
  first_direct_marriage: {<<: *first_union, event: marriage}
  first_cohabitation_marriage: &first_cohabitation_ends
    event: marriage
    at_risk: {status: [cohabiting], rank: [1]}
    clock: union_duration
    terms: [union_duration, shared_children, pregnant, child_under_3]
  first_cohabitation_separation: {<<: *first_cohabitation_ends, event: separation}
  first_marriage_separation:
    event: separation
    at_risk: {status: [married], rank: [1]}
    clock: marriage_duration
    terms: [marriage_duration, shared_children, pregnant, child_under_3, cohabited_before]

  later_cohabitation: &later_union
    event: cohabitation
    at_risk: {status: [separated], rank: [1, 2]}
    clock: since_union
    terms: [since_union, parity, pregnant, child_under_3, rank]
  later_direct_marriage: {<<: *later_union, event: marriage}
  later_cohabitation_marriage: &later_cohabitation_ends
    event: marriage
    at_risk: {status: [cohabiting], rank: [2, 3]}
    clock: union_duration
    terms: [union_duration, shared_children, pregnant, child_under_3, rank]
  later_cohabitation_separation: {<<: *later_cohabitation_ends, event: separation}
  later_marriage_separation:
    event: separation
    at_risk: {status: [married], rank: [2, 3]}
    clock: marriage_duration
    terms: [marriage_duration, shared_children, pregnant, child_under_3, rank, cohabited_before]

# Each model is a list of changes to the hazards above, written like `terms` in config.yaml.
models:
  default: []
  # Winkler-Dworak, Beaujouan, Di Giulio and Spielauer (2021), Demographic Research 44(1).
  published:
    - conception2: &stepchildren_in_conception {add: [children], drop: [earlier_children]}
      conception3: *stepchildren_in_conception
      conception4: *stepchildren_in_conception
      cohabitation_marriage: &stepchildren {add: [children], drop: [shared_children]}
      separation: *stepchildren
    - all: {add: [country_by_cohort]}
      conception1: {add: [union_status_by_rank_by_cohort]}
      conception2: {add: [duration_by_cohort]}
      first_union: {add: [pregnant_by_cohort]}
      first_cohabitation_marriage: {add: [child_under_3_by_cohort]}
      first_cohabitation_separation: {add: [child_under_3_by_cohort]}
      first_marriage_separation: {add: [cohabited_before_by_cohort]}
      later_cohabitation_marriage: {add: [pregnant_by_cohort]}
      later_cohabitation_separation: {add: [pregnant_by_cohort]}

# Names for several hazards at once. Each event's name stands for the hazards of that event, and `all` for all.
groups:
  first_union: [first_cohabitation, first_direct_marriage]
  later_union: [later_cohabitation, later_direct_marriage]
  direct_marriage: [first_direct_marriage, later_direct_marriage]
  cohabitation_marriage: [first_cohabitation_marriage, later_cohabitation_marriage]
  cohabitation_separation: [first_cohabitation_separation, later_cohabitation_separation]
  marriage_separation: [first_marriage_separation, later_marriage_separation]
