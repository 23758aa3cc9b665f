type: object
additionalProperties: false
x-include: [options, survey]
properties:
  survey:
    description: The survey file, from the folder of the config.
    type: string
    minLength: 1
    x-expected: the path of the survey file
  synthetic:
    description: "In place of `survey`: simulate `respondents` people from the published `rates` of `france`, `italy` or `netherlands`."
    type: object
    additionalProperties: false
    required: [rates]
    properties:
      rates: {enum: [france, italy, netherlands]}
      respondents: {type: integer, minimum: 1, maximum: 10000000, default: 10000}
  label:
    description: The name shown in plots and reports, in place of the key.
    type: [string, number]
    minLength: 1
  compare_with:
    description: Draw the published profiles of `france`, `italy` or `netherlands` beside these. Those three do so unless it is `false`.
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
  define:
    description: Transitions and covariates of your own, for this country alone.
    type: [object, "null"]
  life_courses:
    description: Settings of the family model. With this key, the target `life_courses` covers the country.
    type: [object, "null"]
  segmented:
    description: Settings of the birth-interval model. With this key, the target `segmented` covers the country.
    type: [object, "null"]
