description: Official rates to compare the survey with, and to calibrate its rates to.
type: object
additionalProperties: false
properties:
  fertility:
    description: Age-specific fertility rates of women, from Eurostat, the Human Fertility Database or a plain table.
    $ref: "#/$defs/source"
  rates:
    description: Occurrence/exposure rates of transitions, as a table of transition, sex, age and rate.
    $ref: "#/$defs/source"
  calibrate:
    description: Give the rates for a projection the official level. The estimates stay as they are.
    type: boolean
    default: false
$defs:
  source:
    type: [string, object]
    minLength: 1
    x-expected: "a file, or {file: FILE, where: {geo: IT}}"
    additionalProperties: false
    required: [file]
    properties:
      file: {type: string, minLength: 1, x-expected: "a path, or `shipped` for the table that comes with maples"}
      where:
        description: Only the rows that have these values.
        type: object
        x-expected: "columns and their values, such as {geo: IT}"
        additionalProperties: {type: [string, integer], x-expected: "one value, such as IT"}
      years:
        description: The first and the last year to average, in place of the window's.
        type: array
        minItems: 2
        maxItems: 2
        items: {type: integer, minimum: 1700, maximum: 2200, x-expected: "a year, such as 2010"}
        x-expected: the first and the last year, such as [2010, 2014]
      per:
        description: The file's rates are for so many persons.
        enum: [1, 100, 1000]
