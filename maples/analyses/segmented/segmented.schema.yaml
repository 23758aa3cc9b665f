$schema: https://json-schema.org/draft/2020-12/schema
description: Fit the birth-interval model for this country. With no value, every key takes its default.
type: [object, "null"]
additionalProperties: false
properties:
  cohorts:
    description: >-
      The first birth year of each cohort, rising; the last cohort is open-ended. `[]` fits one cohort.
      With no value, cohorts are five years wide and thin ones are merged.
    default: null
    type: [array, "null"]
    maxItems: 30
    uniqueItems: true
    items: {type: integer, minimum: 1000, maximum: 2999, x-expected: a birth year of four digits}
  joinpoints:
    description: >-
      How many joinpoints, 0–3, or `auto` to choose by BIC: one value for both strata, or one for each.
    default: {first_birth: 1, second_birth: 2}
    x-expected: "0, 1, 2, 3 or auto, or one of these for each stratum, as {first_birth: 1, second_birth: auto}"
    anyOf:
      - {type: integer, minimum: 0, maximum: 3}
      - {type: string, enum: [auto]}
      - type: object
        additionalProperties: false
        properties:
          first_birth: &count
            description: The number of joinpoints of this stratum, or `auto`.
            x-expected: 0, 1, 2, 3 or auto
            anyOf:
              - {type: integer, minimum: 0, maximum: 3}
              - {type: string, enum: [auto]}
          second_birth: *count
  terms:
    description: >-
      Covariate terms for each stratum. A term is `EDU`, `cohort`, `age_at_union`, `year` or a fixed covariate
      of your own, alone or joined by colons to `time` or `log_time`, to `cohort`, or to both.
    default: {}
    type: object
    x-expected: "a list of terms for each stratum, as {first_birth: [EDU], second_birth: [EDU]}"
    additionalProperties: false
    properties:
      first_birth: &terms
        description: The terms of this stratum.
        default: []
        type: array
        uniqueItems: true
        items: {type: string, minLength: 1, x-expected: 'a term such as EDU or "EDU:time", with no space after a colon'}
      second_birth: *terms
  link:
    description: The link of the monthly hazard. Effects are odds ratios with `logit`, hazard ratios with `cloglog`.
    default: logit
    enum: [logit, cloglog]
  weighted:
    description: Whether to use the survey's weights. Standard errors follow its strata and PSUs either way.
    default: true
    type: boolean
