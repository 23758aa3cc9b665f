type: object
additionalProperties: false
x-include: [options]
properties:
  covariates:
    description: The transition's covariates, in place of its usual ones.
    type: array
    uniqueItems: true
    items: {type: string}
