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
    description: "A mapping that ships with maples: `dhs`, `ess9`, `harmonized_histories`, `mics` or `nsfg`."
    enum: [dhs, ess9, harmonized_histories, mics, nsfg]
  dictionary:
    description: The Stata dictionary (`.dct`) of a survey in fixed-width text.
    $ref: "#/$defs/path"
  linked:
    description: Further files by name, such as `births` or `unions`. Each is a path, or a `survey` with its `dictionary`.
    type: object
    x-expected: "files by name, as in `{births: FILE}`"
    additionalProperties:
      type: object
      additionalProperties: false
      required: [survey]
      properties: {survey: {$ref: "#/$defs/path"}, dictionary: {$ref: "#/$defs/path"}}
  sample:
    description: Who was interviewed, in place of the guess from the file.
    enum: [all, ever_married, mothers]
  shift_months:
    description: Added to every date, for a survey in another calendar.
    type: integer
    minimum: -12000
    maximum: 12000
  min_respondents:
    description: A level of your own column with fewer men, or fewer women, is pooled as `other`.
    default: 10
    type: integer
    minimum: 1
  where:
    description: Keep only the rows with these values, by column.
    type: [object, "null"]
    additionalProperties: {$ref: "#/$defs/codes"}
  columns:
    description: Where the file has each item of the standard layout. It overrides parts of a preset.
    type: [object, "null"]
    properties:
      id: {if: {type: "null"}, else: &names {$ref: "#/$defs/names"}}
      stratum: &design
        type: [string, array, object, "null"]
        minItems: 1
        minLength: 1
        items: {$ref: "#/$defs/name"}
        additionalProperties: false
        required: [column]
        properties: {column: {$ref: "#/$defs/name"}, else: *names}
        x-expected: a column's name, or a list of them
      psu: *design
      weight:
        type: [string, object, "null"]
        additionalProperties: false
        minProperties: 1
        dependentRequired: {else: [column], unknown: [column]}
        not: {type: object, required: [column, constant]}
        properties: {column: {$ref: "#/$defs/name"}, else: *names, unknown: {$ref: "#/$defs/codes"},
          constant: {type: number, exclusiveMinimum: 0}}
        x-expected: a column's name, or `null` for equal weights
      all_women_factor:
        type: [string, object, "null"]
        additionalProperties: false
        required: [column]
        properties: {column: {$ref: "#/$defs/name"}, else: *names, scale: {type: number, exclusiveMinimum: 0}}
      # These names may also be those of a user's own date or column.
      died: &died
        if: {type: object, anyOf: [{required: [column]}, {required: [codes]}]}
        then:
          additionalProperties: false
          required: [column]
          properties:
            column: {$ref: "#/$defs/name"}
            codes: &codes {$ref: "#/$defs/codes"}
            unknown: *codes
            levels: &levels {type: object, minProperties: 1, additionalProperties: *codes}
        else: {$ref: "#/$defs/date"}
      died2: *died
      died3: *died
      sex:
        type: [string, object]
        additionalProperties: false
        properties:
          column: {$ref: "#/$defs/name"}
          constant: {enum: [men, women]}
          unknown: *codes
          levels:
            type: object
            additionalProperties: false
            properties: {men: *codes, women: *codes}
      edu:
        type: [string, object, "null"]
        additionalProperties: false
        required: [column]
        properties:
          column: {$ref: "#/$defs/name"}
          else: *names
          unknown: *codes
          by_label: {type: boolean}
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
          year: {if: {type: object}, then: {$ref: "#/$defs/one_year"}, else: *names}
          month: *names
          else_month: *names
          cmc: *names
          date: *names
          decimal: *names
          months: *names
          age: *names
          exact_age: *names
          since: &since {type: integer, minimum: 1, maximum: 2100, x-expected: "a year, such as 1900"}
          next_century_below: &next_century {type: integer, minimum: 0, maximum: 99}
          never: *codes
          unknown: *codes
          not_collected: *codes
          filter: {$ref: "#/$defs/filter"}
          when: {$ref: "#/$defs/reason"}
          imputed: {$ref: "#/$defs/imputed"}
          else:
            if: {type: array}
            then: {minItems: 1, items: {$ref: "#/$defs/fallback_of_births"}}
            else: {$ref: "#/$defs/fallback_of_births"}
          order: {enum: [any, oldest_first, youngest_first]}
          total: {$ref: "#/$defs/name"}
          linked: {type: string, x-expected: "the name of a file under `linked`, such as births"}
          key: *names
          where: {type: object, additionalProperties: *codes}
          babies: *names
          child: *names
      unions:
        if: {type: array}
        then: {minItems: 1, items: {$ref: "#/$defs/unions", type: object}}
        else: {$ref: "#/$defs/unions"}
    additionalProperties:
      if: {type: object, required: [column]}
      then:
        additionalProperties: false
        properties:
          column: {$ref: "#/$defs/name"}
          else: *names
          unknown: *codes
          levels: *levels
      else: &date {$ref: "#/$defs/date"}
$defs:
  path: {type: string, minLength: 1, x-expected: a file's path}
  names:
    type: [string, array]
    minItems: 1
    minLength: 1
    items: {$ref: "#/$defs/name"}
    x-expected: a column's name, or a list of them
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
  reason:
    type: object
    additionalProperties: false
    required: [column, codes]
    properties: {column: {$ref: "#/$defs/name"}, codes: *codes, unknown: *codes}
  imputed:
    type: object
    additionalProperties: false
    required: [column]
    if: {required: [unless]}
    else: {required: [codes]}
    properties: {column: {$ref: "#/$defs/name"}, else: *names, codes: *codes, unless: *codes}
  unions:
    type: [object, "null"]
    additionalProperties: false
    required: [start]
    properties:
      start: *date
      marriage: *date
      end: *date
      divorce: *date
      ended_by_death: {$ref: "#/$defs/reason"}
      total: {$ref: "#/$defs/name"}
      linked: {type: string, x-expected: "the name of a file under `linked`, such as unions"}
      key: *names
      where: {type: object, additionalProperties: *codes}
  one_year:
    additionalProperties: false
    required: [constant]
    properties: {constant: {type: integer, minimum: 1000, maximum: 2999, x-expected: "a year, such as 2014"}}
  fallback: {$ref: "#/$defs/date", type: [string, object], minLength: 1}
  fallback_of_births:
    if: {type: object}
    then: {$ref: "#/properties/columns/properties/births"}
    else: {$ref: "#/$defs/name"}
  date:
    type: [string, object, "null"]
    additionalProperties: false
    x-expected: "where the date is, such as `{year: COLUMN, month: COLUMN}`"
    properties:
      year: {if: {type: object}, then: {$ref: "#/$defs/one_year"}, else: {$ref: "#/$defs/name"}}
      month: {type: [string, "null"]}
      else_month: {$ref: "#/$defs/name"}
      cmc: {$ref: "#/$defs/name"}
      date: {$ref: "#/$defs/name"}
      decimal: {$ref: "#/$defs/name"}
      months: {$ref: "#/$defs/name"}
      age: {$ref: "#/$defs/name"}
      exact_age: {$ref: "#/$defs/name"}
      since: *since
      next_century_below: *next_century
      never: *codes
      unknown: *codes
      not_collected: *codes
      filter: {$ref: "#/$defs/filter"}
      when: {$ref: "#/$defs/reason"}
      imputed: {$ref: "#/$defs/imputed"}
      else:
        if: {type: array}
        then: {minItems: 1, items: {$ref: "#/$defs/fallback"}}
        else: {$ref: "#/$defs/fallback"}
      constant: {type: [string, integer], x-expected: "a month, as in 2015-10"}
