type: object
additionalProperties: false
x-include: [options]
properties:
  covariates:
    description: The transition's covariates, in place of its usual ones.
    type: array
    uniqueItems: true
    items: {type: string}
  sexes:
    description: Of the country's sexes, those that get this transition.
    type: [array, string]
    minItems: 1
    x-expected: "`[women]`, `[men]` or `[men, women]`"
    pattern: "^(wo)?men$"
    items: {enum: [men, women]}
  clock:
    description: "`age`, or `duration`: completed years since the episode began. A profile by duration enters no life table."
    enum: [age, duration]
