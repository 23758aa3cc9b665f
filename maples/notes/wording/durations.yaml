# In a profile by duration, these take the place of the sentences with the same keys in profiles.yaml.
in_an_interval: in one interval of duration
in_each_interval: in each of the three intervals of duration
at_age: at duration {age}
at_ages: at durations {first}–{last}
below_age: below duration {age}
above_age: above duration {age}
in_interval: in interval {interval} of duration
try_smooth: "`model: smooth` keeps it."

often_unknown: >-
  {subject:Label} is unknown for {share:.0%} of the events or of the time at risk. Its levels are compared among those
  for whom it is known, and follow everyone's pattern by duration.
misfit: >-
  Three intervals of duration fit {covariates:label} badly: within them, the levels' rates change differently with
  duration. Use `model: smooth`.
unlike_ages: >-
  {subject:Label} "{first}" was observed {first_ages}, and "{last}" {last_ages}: compare them only at the same
  durations.
high_extrapolated: >-
  Extrapolated rates are above {limit} a year from duration {age}, and should not be reported: the rise at the longest
  observed durations cannot go on. Lower extrapolate_to.

few_ages: The events fall at fewer than three durations, so the curve's shape means little.
cut_old: >-
  The rates at the longest durations are not flattened, since the process has not died down by {age} years, where the
  profile ends. `rgt: true` flattens them.
extrapolated: "Durations above {age} years are extrapolated: no one was observed at them."
