description: Settings of the fertility rates, which are built wherever births are collected.
type: object
additionalProperties: false
properties:
  months:
    description: >-
      The first period is so many months before the month of interview. A list gives several periods, and may
      hold ranges.
    type: [integer, array]
    minimum: 1
    maximum: 600
    minItems: 1
    maxItems: 50
    x-expected: from 1 to 600 months, or a list of up to 50 periods such as [36, [1, 60], [61, 120]]
    items:
      type: [integer, array]
      minimum: 1
      maximum: 600
      minItems: 2
      maxItems: 2
      items: {type: integer, minimum: 1, maximum: 600, x-expected: "a month from 1 to 600; 1 is the month before the interview's"}
      x-expected: from 1 to 600 months, or the first and the last month of a range, such as [61, 120]
    default: 36
  years:
    description: Further periods, each of whole calendar years.
    type: [array, "null"]
    maxItems: 50
    x-expected: up to 50 periods, such as [[2005, 2009], [2010, 2014]]
    items:
      type: array
      minItems: 2
      maxItems: 2
      items: {type: integer, x-expected: "a year, such as 2010"}
      x-expected: each period as its first and last year, such as [[2005, 2009], [2010, 2014]]
    default: []
  by:
    description: Fixed covariates, or columns of the survey, whose levels get rates of their own.
    type: [array, string, "null"]
    items: {type: string, minLength: 1, x-expected: "a covariate's name, such as EDU"}
    default: [EDU]
