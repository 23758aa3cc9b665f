type: object
additionalProperties: false
x-include: [options]
properties:
  covariates:
    description: The transition's covariates, in place of its usual ones.
    type: array
    uniqueItems: true
    items: {type: string}
  clock:
    description: "`age`, or `duration`: completed years since the episode began. A profile by duration enters no life table."
    enum: [age, duration]
