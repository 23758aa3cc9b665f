description: Settings of the cohort tables, which are built for every survey.
type: object
additionalProperties: false
properties:
  by:
    description: AGE, COHORT, START, fixed covariates or columns of the survey. A list of two crosses them.
    default: [AGE, COHORT, EDU]
  groups:
    description: The years in which the groups of `COHORT` and `START` begin.
    type: [object, "null"]
    additionalProperties: false
    x-expected: "the years in which groups begin, such as `{COHORT: [1960, 1970, 1980]}`"
    properties:
      COHORT: &years
        type: array
        minItems: 1
        uniqueItems: true
        items: {type: integer, minimum: 1000, maximum: 3000, x-expected: "a year of four digits, such as 1990"}
        x-expected: a list of years, such as [1990, 1995, 2000]
      START: *years
    default: {}
