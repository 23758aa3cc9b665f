description: How a survey file is read.
type: object
additionalProperties: false
properties:
  unknown:
    description: Codes in date columns that mean "happened, date unknown".
    $ref: "#/$defs/codes"
  earliest_age:
    description: A first marriage, union or birth before this age is taken for an error.
    default: 14
    type: number
    minimum: 0
    maximum: 50
  preset:
    description: "A mapping that ships with maples: `ess9`, `dhs` or `harmonized_histories`."
    enum: [ess9, dhs, harmonized_histories]
  where:
    description: Keep only the rows with these values, by column.
    type: [object, "null"]
    additionalProperties: {$ref: "#/$defs/codes"}
  columns:
    description: Where the file has each item of the standard layout. It overrides parts of a preset.
    type: [object, "null"]
    properties:
      id: &names
        type: [string, array]
        minItems: 1
        minLength: 1
        items: {$ref: "#/$defs/name"}
        x-expected: a column's name, or a list of them
      stratum: {<<: *names, type: [string, array, "null"]}
      psu: {<<: *names, type: [string, array, "null"]}
      weight:
        type: [string, object, "null"]
        additionalProperties: false
        minProperties: 1
        maxProperties: 1
        properties: {column: {$ref: "#/$defs/name"}, constant: {type: number, exclusiveMinimum: 0}}
        x-expected: a column's name, or `null` for equal weights
      sex:
        type: [string, object]
        additionalProperties: false
        properties:
          column: {$ref: "#/$defs/name"}
          constant: {enum: [men, women]}
          levels:
            type: object
            additionalProperties: false
            properties: {men: &codes {$ref: "#/$defs/codes"}, women: *codes}
      edu:
        type: [string, object, "null"]
        additionalProperties: false
        required: [column]
        properties:
          column: {$ref: "#/$defs/name"}
          levels:
            type: object
            additionalProperties: false
            properties:
              primary: *codes
              lower_secondary: *codes
              upper_secondary: *codes
              tertiary: *codes
              up_to_lower_secondary: *codes
              upper_secondary_plus: *codes
      births:
        type: [object, array, "null"]
        minItems: 1
        items: {$ref: "#/$defs/date"}
        additionalProperties: false
        properties:
          year: *names
          month: *names
          else_month: *names
          cmc: *names
          date: *names
          decimal: *names
          age: *names
          never: *codes
          unknown: *codes
          not_collected: *codes
          filter: {$ref: "#/$defs/filter"}
          order: {enum: [any, oldest_first, youngest_first]}
      unions:
        type: [object, "null"]
        additionalProperties: false
        required: [start]
        properties:
          start: &date {$ref: "#/$defs/date"}
          marriage: *date
          end: *date
          divorce: *date
          ended_by_death:
            type: object
            additionalProperties: false
            required: [column, codes]
            properties: {column: {$ref: "#/$defs/name"}, codes: *codes}
    additionalProperties:
      if: {type: object, required: [column]}
      then:
        additionalProperties: false
        properties:
          column: {$ref: "#/$defs/name"}
          levels: {type: object, minProperties: 1, additionalProperties: *codes}
      else: *date
$defs:
  name: {type: string, minLength: 1, x-expected: a column's name}
  codes:
    type: [array, string, number, boolean]
    items: {type: [string, number, boolean, "null"]}
    x-expected: a list of codes or labels, such as [1, 2]
  filter:
    type: object
    additionalProperties: false
    required: [column, happened, never]
    properties: {column: {$ref: "#/$defs/name"}, happened: *codes, never: *codes}
  date:
    type: [string, object, "null"]
    additionalProperties: false
    x-expected: "where the date is, such as `{year: COLUMN, month: COLUMN}`"
    properties:
      year: {$ref: "#/$defs/name"}
      month: {type: [string, "null"]}
      else_month: {$ref: "#/$defs/name"}
      cmc: {$ref: "#/$defs/name"}
      date: {$ref: "#/$defs/name"}
      decimal: {$ref: "#/$defs/name"}
      age: {$ref: "#/$defs/name"}
      never: *codes
      unknown: *codes
      not_collected: *codes
      filter: {$ref: "#/$defs/filter"}
