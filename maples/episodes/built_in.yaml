# The transitions and covariates that ship, in the form of `define:` in config.yaml (docs/define.md).
# `states`, and a transition's `move`, `also`, `again`, `unless` and `profile`, are for this file alone.

dates:
  # Each keeps `date` for those whose `other` date comes `min_gap` to `max_gap` months after it.
  # An `other` that never happened comes infinitely late.
  divorce_first: {date: div, other: ved, min_gap: 0}
  widowed_first: {date: ved, other: div, min_gap: 1}
  exit_for_union: {date: exit, other: partn, max_gap: 5, needs_other: true}
  exit_alone: {date: exit, other: partn, min_gap: 6, needs_other: true}

# A person is in one state of each part, and begins in the first. Beside a state is its level in the covariate.
states:
  living:
    covariate: LIV
    levels:
      parental_home: parental_home
      alone: no_partner
      first_union: partner
      separated: no_partner
      second_union: partner
      separated_again: partner  # LIV does not follow the end of a second union
  marital:
    covariate: MAR
    levels:
      never_married: never_married
      married: first_marriage
      divorced: divorced_or_widowed
      widowed: divorced_or_widowed
      remarried: second_marriage
      unmarried_again: second_marriage  # nor MAR that of a second marriage
  parity:
    covariate: CHI
    levels:
      childless: childless
      one_child: one_child
      two_children: two_children
      three_children: three_plus
      four_children: three_plus  # or more

# `episodes` say how a transition is counted in a survey. These keys say what it does to a life:
#   move    the state that it leaves, and the one that it enters
#   also    what it changes in another part: a marriage starts a union, and its end ends one
#   unless  the states in which it cannot happen
#   again   further changes in the demonstration surveys, where later unions and marriages borrow its rate
transitions:
  TR1:
    label: never married → married
    episodes: [{start: birth, event: marr}]
    covariates: [EDU, LIV, CHI]
    move: [never_married, married]
    also: &starts_a_union {parental_home: first_union, alone: first_union, separated: second_union}
    again: {separated_again: second_union}
  TR2:
    label: married → divorced
    episodes: [{start: marr, event: div, competing: [ved]}]
    covariates: [EDU, CHI]
    move: [married, divorced]
    also: {first_union: separated}
    again: {remarried: unmarried_again, second_union: separated_again}
  TR3:
    label: married → widowed
    episodes: [{start: marr, event: widowed_first, competing: [div]}]
    covariates: [EDU, CHI]
    move: [married, widowed]
    also: {first_union: separated}
    again: {remarried: unmarried_again, second_union: separated_again}
  TR4:
    label: divorced → remarried
    episodes: [{start: divorce_first, event: marr2}]
    covariates: [EDU, CHI]
    move: [divorced, remarried]
    also: *starts_a_union
    again: {unmarried_again: remarried, separated_again: second_union}
  TR5:
    label: widowed → remarried
    episodes: [{start: widowed_first, event: marr2}]
    covariates: [EDU, CHI]
    move: [widowed, remarried]
    also: *starts_a_union
    again: {separated_again: second_union}
  TR6:
    label: parental home → first union
    episodes: [{start: birth, event: exit_for_union, competing: [exit_alone]}]
    covariates: [EDU, CHI]
    ignore: [ch2, ch3]
    move: [parental_home, first_union]
  TR7:
    label: parental home → alone or with others
    episodes: [{start: birth, event: exit_alone, competing: [exit_for_union]}]
    covariates: [EDU, CHI]
    ignore: [ch2, ch3]
    move: [parental_home, alone]
  TR8:
    label: alone or with others → first union
    episodes: [{start: exit_alone, event: partn}]
    covariates: [EDU, CHI]
    ignore: [ch2, ch3]
    move: [alone, first_union]
  # As an event, `diss` is a separation: an end by the partner's death competes with it.
  TR9:
    label: first union → separated
    episodes: [{start: partn, event: diss}]
    covariates: [EDU, MAR, CHI]
    move: [first_union, separated]
    unless: [married, remarried]  # only a divorce or a death parts a married couple
    again: {second_union: separated_again}
  TR10:
    label: separated → second union
    episodes: [{start: diss, event: partn2}]
    covariates: [EDU, MAR, CHI]
    move: [separated, second_union]
    again: {separated_again: second_union}
  TR11:
    label: childless → one child
    episodes: [{start: birth, event: ch1}]
    covariates: [EDU, MAR, LIV]
    move: [childless, one_child]
  TR12:
    label: one child → two children
    episodes: [{start: ch1, event: ch2, delay_months: 9}]
    covariates: [EDU, MAR, LIV]
    move: [one_child, two_children]
  TR13:
    label: two children → three children
    episodes: [{start: ch2, event: ch3, delay_months: 9}]
    covariates: [EDU, MAR, LIV]
    move: [two_children, three_children]
  TR14:
    label: three children → four children
    episodes: [{start: ch3, event: ch4, delay_months: 9}]
    covariates: [EDU, MAR, LIV]
    move: [three_children, four_children]
  TR15:
    label: left home → back in the parental home
    episodes: [{start: exit, event: return}]
    covariates: [EDU, LIV]
  TR16:
    label: no children → children in the household
    episodes: [{start: birth, event: chin}]
    covariates: [EDU, MAR]
  TR17:
    label: children in the household → last child has left
    episodes: [{start: chin, event: chout}]
    covariates: [EDU, MAR]
  TR2D:
    label: married → divorced, by duration
    episodes: [{start: marr, event: div, competing: [ved]}]
    covariates: [EDU, CHI]
    clock: duration
  TR9D:
    label: first union → separated, by duration
    episodes: [{start: partn, event: diss}]
    covariates: [EDU, MAR, CHI]
    clock: duration
  # Only the life tables use the last two. With `profile: false` a config cannot select them, and may use their names.
  TR14+:
    label: four or more children → another
    episodes: [{start: ch4, event: ch5, delay_months: 9}]  # and likewise after each later birth
    covariates: [EDU]
    move: [four_children, four_children]
    profile: false
  # It stands in for TR6–TR8 where a survey has no date of leaving home. Its states belong to no part.
  first_union:
    label: never in a union → first union
    episodes: [{start: birth, event: partn}]
    covariates: [EDU]
    move: [never_in_union, ever_in_union]
    profile: false

# `codes` are the published numbers of the unmerged levels and of each coding.
# `fallbacks` stand in, in order, where a survey lacks some of the dates.
covariates:
  EDU:
    label: Education
    column: edu
    levels: [primary, lower_secondary, upper_secondary, tertiary]
    codings:
      - {upper_secondary_plus: [upper_secondary, tertiary]}
      - {up_to_lower_secondary: [primary, lower_secondary]}
      - {up_to_lower_secondary: [primary, lower_secondary], upper_secondary_plus: [upper_secondary, tertiary]}
    codes: [4, 3, 2, 1]
  MAR:
    label: Marital status
    initial: never_married
    changes: {marr: first_marriage, div: divorced_or_widowed, ved: divorced_or_widowed, marr2: second_marriage}
    precedence: listed
    levels: [never_married, first_marriage, second_marriage, divorced_or_widowed]
    codings:
      - {ever_married: [first_marriage, second_marriage, divorced_or_widowed]}
    codes: [2, 1]
    fallbacks:
      - {changes: {marr: ever_married}}
  CHI:
    label: Children
    initial: childless
    changes: {ch1: one_child, ch2: two_children, ch3: three_plus}
    precedence: listed
    codings:
      - {two_plus: [two_children, three_plus]}
      - {one_plus: [one_child, two_children, three_plus]}
    codes: [3, 2, 1]
    fallbacks:
      - {changes: {ch1: one_child, ch2: two_plus}}
      - {changes: {ch1: one_plus}}
  LIV:
    label: Living arrangement
    initial: parental_home
    changes: {exit: no_partner, partn: partner, diss: no_partner, partn2: partner}
    precedence: listed
    codings:
      - {left_home: [no_partner, partner]}
    codes: [3, 1]
    fallbacks:
      - {changes: {exit: no_partner, partn: partner}, codes: [2, 1], note: "'partner' means ever in a union"}
      - {changes: {exit: left_home}}
  PERIOD:
    label: Period
    years: period
  COHORT:
    label: Birth cohort
    years: cohort
  START_AGE:
    label: Age at the start
    years: start_age
  SURVEY:
    label: Survey
    column: SURVEY
