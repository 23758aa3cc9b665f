type: object
additionalProperties: false
required: [countries]
properties:
  countries:
    description: The countries, or surveys, by key. The key names the folder of results.
    type: object
    minProperties: 1
    additionalProperties: {type: object, x-expected: "its keys, such as `survey: data/FILE`"}
  defaults:
    description: Options for every country.
    type: [object, "null"]
  define:
    description: Transitions and covariates of your own, for every country.
    type: [object, "null"]
  seed:
    description: Seed of the month draws and of all simulations.
    default: 2007
    type: integer
    minimum: 0
    maximum: 4294967295
