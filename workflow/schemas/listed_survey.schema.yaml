# One entry under a country's `surveys`. It also takes the keys of survey.schema.yaml.
type: object
additionalProperties: false
x-expected: "a file, or keys as in `{survey: FILE, preset: dhs}`"
properties:
  survey: {$ref: "country.schema.yaml#/properties/survey"}
  synthetic: {$ref: "country.schema.yaml#/properties/synthetic"}
