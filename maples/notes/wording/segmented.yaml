# On the survey.
no_women: "The survey has no women, so no birth intervals were fitted."
no_dates: "The survey has no dates of women's {dates:label or}, so nothing was fitted."
nothing_fitted: "Nothing was fitted. {reason}"
unusable: "Women with a first union who are left out for an unusable date: {women:,}."
birth_before_union: "Women who are left out for a first birth in or before the month of their first union: {women:,}."
twins: "Women with a first union who are left out for twins at the first birth: {women:,}."
no_first_births: "First births are not fitted. {reason}"
no_second_births: "The survey has no second births, so they are not fitted, and twins are included."
marriage_for_union: "The survey has no date of first union, so the first marriage stands for it."
ever_married: >-
  Only ever-married women were interviewed, so the first marriage stands for the first union. To count from the
  union, use a survey that has the unmarried too.
months_drawn: >-
  Most months of unions or births are drawn, so an interval is known only to within a year or so. Slopes and joinpoints
  in the first two years then reflect the drawing: do not interpret them.
no_intervals: "No stratum of the sample has two PSUs (primary sampling units), so there are no intervals or tests."

# On first or second births. `of_stratum` puts their name before each of the others.
of_stratum: "{stratum}: {note}"
born_early: "women left out as born before {year}: {women:,}."
unknown_level: "women left out as their {subject:label} is unknown: {women:,}."
thin_cohort: "the cohort {cohort} has {births} and is not fitted; it needs {fewest}. Choose wider cohorts."
thin_stratum: "the survey has {births} of this order, so it is not fitted; it needs {fewest}."
redundant: "left out, as adding nothing to the rest of the model: {terms}."
not_collected: "{subject:label} is left out, because the survey did not collect it."
merged: "{subject:label} is merged into {levels:level}, because a level has too few births."
no_levels: "{subject:label} is left out, because it does not have 2 to {most} levels with {fewest} births or more in each."
not_converged: >-
  the fit did not converge, so no estimates are given. That happens when part of the model has hardly any births: try
  fewer joinpoints, terms or cohorts.
joinpoint_not_estimable: >-
  joinpoint {number} is not estimable{where}: too few births lie beyond it, or they show no bend. It is left out, and
  the slope before it continues.
joinpoint_at_limit: >-
  joinpoint {number} lies at the limit of its range{where}: each slope must span a few months with births, and the last
  {fewest} births. Its interval and those of its slopes are unreliable.
marriage_as_others: "The first marriage stands for the first union, as it must in another of the surveys."
