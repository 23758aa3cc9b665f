$schema: https://json-schema.org/draft/2020-12/schema
description: Fit the family model and simulate cohorts of women from it. With no value, all defaults apply.
type: [object, "null"]
additionalProperties: false
properties:
  women:
    description: The number of lives simulated for each cohort and scenario.
    type: integer
    minimum: 1
    maximum: 1000000000
    default: 1000000
  draws:
    description: The number of draws of the coefficients behind the bands of the simulated shares; 0 for no bands.
    type: integer
    minimum: 0
    maximum: 1000
    default: 40
  model:
    description: The set of terms. `published` lets more effects differ by cohort, and tells stepchildren apart.
    enum: [default, published]
    default: default
  pool_with:
    description: Other countries of the config whose women join the fit, with a term for the country.
    type: array
    items: {type: string}
    uniqueItems: true
    default: []
  scenarios:
    description: For each scenario's name, the multipliers of hazards or of groups of hazards.
    type: [object, "null"]
    additionalProperties:
      type: object
      minProperties: 1
      x-expected: "hazards with their multipliers, such as {separation: 0}"
    default: {}
  statistics:
    description: A table of `cohort, indicator, age, value` to draw beside the results.
    type: string
    minLength: 1
    default: null
  terms:
    description: For a hazard or a group of hazards, the terms to `add` and to `drop`.
    type: object
    additionalProperties:
      type: object
      additionalProperties: false
      x-expected: "the terms to add or to drop, such as {add: [duration_by_cohort], drop: [pregnant]}"
      properties:
        add: {description: Terms to add., type: array, items: {type: string}, default: []}
        drop: {description: Terms to drop., type: array, items: {type: string}, default: []}
    default: {}
  bands:
    description: For a clock, the years at which its bands begin.
    type: object
    additionalProperties:
      type: array
      items: {type: number}
      minItems: 1
      maxItems: 50
      x-expected: up to 50 rising numbers of years, such as [0, 1, 3, 5]
    default: {}
  lives:
    description: Whether to write the simulated lives, as one Parquet file for each scenario.
    type: boolean
    default: false
