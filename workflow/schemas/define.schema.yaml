type: object
additionalProperties: false
properties:
  transitions:
    type: [object, "null"]
    additionalProperties:
      type: object
      additionalProperties: false
      required: [episodes]
      properties:
        label: {type: [string, number]}
        episodes:
          type: array
          minItems: 1
          items:
            type: object
            additionalProperties: false
            required: [start, event]
            properties:
              start: {$ref: "#/$defs/date"}
              event: {$ref: "#/$defs/date"}
              competing: {type: [array, string], items: {$ref: "#/$defs/date"}}
              delay_months: {type: integer, minimum: 0, maximum: 1200}
              ended_by: {enum: [separation, death, any]}
        covariates: {type: array, uniqueItems: true, items: {type: string}}
        clock: {enum: [age, duration]}
  covariates:
    type: [object, "null"]
    additionalProperties:
      type: object
      additionalProperties: false
      properties:
        label: {type: [string, number]}
        column: {type: string, minLength: 1}
        factor:
          type: [string, object]
          x-expected: "the column of this covariate's all-women factor, such as `{column: awfactu, scale: 0.01}`"
          minLength: 1
          additionalProperties: false
          required: [column]
          properties:
            column: {type: string, minLength: 1}
            scale: {type: number, exclusiveMinimum: 0}
        initial: {$ref: "#/$defs/level"}
        changes: {type: object, minProperties: 1, maxProperties: 12, additionalProperties: {$ref: "#/$defs/level"}}
        precedence: {enum: [latest, listed]}
        codings:
          type: array
          x-expected: "a list of codings, such as `[{north: [1, 2], south: [3, 4]}]`"
          items:
            type: object
            x-expected: "merged names and their levels, such as `{north: [1, 2], south: [3, 4]}`"
            additionalProperties: {type: array, minItems: 1, items: {$ref: "#/$defs/level"}}
  processes:
    type: [object, "null"]
    x-expected: "processes by name, such as `{remarried: {start: div, outcomes: marr2}}`"
$defs:
  date: {type: string, minLength: 1, x-expected: "the name of a date, such as marr"}
  level: {type: [string, number, boolean], minLength: 1, x-expected: the name of a level}
