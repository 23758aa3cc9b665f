type: object
additionalProperties: false
properties:
  survey:
    description: The survey file, from the folder of the config.
    type: string
    minLength: 1
    x-expected: the path of the survey file
  surveys:
    description: "In place of `survey`: several surveys by name, each with `survey` or `synthetic` and its own keys for reading. The country's keys for reading are the defaults of each."
    type: object
    x-expected: "surveys by name, as in `{round1: {survey: FILE}, round2: {survey: FILE}}`"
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
  labels:
    description: "What plots and reports call covariates, transitions and dates, as in `{v025: Residence, TR11: First birth}`. An entry may also be `{label: Residence, levels: {urban: Towns}}`. A covariate has by default the file's variable label."
    type: [object, "null"]
    x-expected: "labels by name, as in `{v025: Residence, TR11: First birth}`"
    additionalProperties:
      type: [string, number, object]
      minLength: 1
      x-expected: "a label, or `{label: LABEL, levels: {LEVEL: LABEL}}`"
      additionalProperties: false
      properties:
        label: {type: [string, number], minLength: 1}
        levels:
          type: object
          additionalProperties: {type: [string, number], minLength: 1}
  sexes:
    description: The sexes that get results. By default both.
    type: [array, string]
    minItems: 1
    x-expected: "`[women]`, `[men]` or `[men, women]`"
    pattern: "^(wo)?men$"
    items: {enum: [men, women]}
  define:
    description: Transitions and covariates of your own, for this country alone.
    type: [object, "null"]
