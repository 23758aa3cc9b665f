description: One entry of `define.processes`.
type: object
x-expected: "a start and its outcomes, such as `{start: div, outcomes: marr2}`"
additionalProperties: false
required: [start, outcomes]
properties:
  label:
    description: What the reports call it.
    type: [string, number]
  start:
    description: The date at which it begins, or `birth`.
    type: string
    minLength: 1
    x-expected: the name of a date, such as marr
  outcomes:
    description: The dates that end it.
    type: [string, array, object]
    minLength: 1
    minItems: 1
    minProperties: 1
    maxItems: 12
    maxProperties: 12
    x-expected: "a date, or up to 12 outcomes with their dates, such as `{marriage: marr, ended: diss}`"
    items: &date {type: string, minLength: 1, x-expected: "the name of a date, such as marr"}
    additionalProperties: *date
