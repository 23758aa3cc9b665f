description: Options of a profile. One set on a transition beats the country's, which beats `defaults`.
type: object
additionalProperties: false
properties:
  wl:
    description: Length of the observation window in years. A list gives one set of results for each.
    default: 5
    type: [integer, array]
    minimum: 1
    maximum: 100
    minItems: 1
    uniqueItems: true
    items: {type: integer, minimum: 1, maximum: 100, x-expected: a whole number of years from 1 to 100}
    x-expected: a whole number of years from 1 to 100, or a list of them
  minage:
    description: Lowest age fitted.
    default: 15
    type: integer
    minimum: 0
    maximum: 130
  maxage:
    description: Highest age fitted.
    default: 100
    type: integer
    minimum: 0
    maximum: 130
  cpa:
    description: "`true`: cohort-period rates, for projections. `false`: rates by completed age."
    default: true
    type: boolean
  nmin:
    description: Fewest weighted events for a fit. A level needs a third of it in each age interval.
    default: 30
    type: number
    minimum: 0
  lft:
    description: "Flatten the baseline towards zero at the ages before the first 5% of events. `auto` does so unless the process is already under way at the youngest ages."
    default: auto
    enum: [true, false, auto]
  rgt:
    description: "Flatten it at the ages after the last 5%. `auto` does so only where the process has died down by the oldest ages."
    default: auto
    enum: [true, false, auto]
  smoothing:
    description: "How the penalty is chosen: `ubre` or `reml`."
    default: ubre
    enum: [ubre, reml]
  model:
    description: "`separate`: one model for each covariate, with effects in three age intervals. `joint`: one such model with all of them. `smooth`: a curve of its own for each level."
    default: separate
    enum: [separate, joint, smooth]
  imputations:
    description: How often missing months are drawn. The results are pooled by Rubin's rules.
    default: 1
    type: integer
    minimum: 1
    maximum: 200
  extrapolate_to:
    description: "Continue the profile to this age, or to this duration. Needs `rgt: false`."
    type: [integer, "null"]
    minimum: 1
    maximum: 130
  until:
    description: Close the window on 31 December of this year. It then covers the `wl` calendar years up to that day.
    type: [integer, "null"]
    minimum: 1000
    maximum: 3000
    x-expected: a year of four digits, such as 2000
  groups:
    description: The years in which the groups of the covariates `PERIOD` and `COHORT` begin, and the ages at which those of `START_AGE` do.
    type: [object, "null"]
    additionalProperties: false
    x-expected: "the years in which groups begin, such as `{PERIOD: [1990, 1995, 2000]}`"
    properties:
      PERIOD: &years
        type: array
        minItems: 1
        uniqueItems: true
        items: {type: integer, minimum: 1000, maximum: 3000, x-expected: "a year of four digits, such as 1990"}
        x-expected: a list of years, such as [1990, 1995, 2000]
      COHORT: *years
      START_AGE:
        type: array
        minItems: 1
        uniqueItems: true
        items: {type: integer, minimum: 1, maximum: 130, x-expected: "an age in whole years, such as 25"}
        x-expected: a list of ages, such as [20, 25, 30]
