type: object
additionalProperties: false
x-include: [options]
properties:
  compare_with:
    description: Draw the published profiles of `france`, `italy` or `netherlands` beside these. By default they are drawn beside a simulation from them, and beside a survey of their own country and year.
    enum: [france, italy, netherlands, false, null]
  only:
    description: The transitions to build. Without it, TR1–TR14, those named under `transitions` and those you define.
    type: [array, string]
    minItems: 1
    items: {type: string, x-expected: "a transition's name, such as TR1"}
  transitions:
    description: Options by transition.
    type: [object, "null"]
    additionalProperties: {type: [object, "null"], x-expected: "its options, such as `{nmin: 10}`"}
