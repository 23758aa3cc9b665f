type: object
additionalProperties: false
required: [countries]
properties:
  countries:
    description: The countries, or surveys, by key. The key names the folder of results.
    type: object
    minProperties: 1
    additionalProperties: {type: object, x-expected: "its keys, such as `survey: data/FILE`"}
  defaults:
    description: Options for every country.
    type: [object, "null"]
  define:
    description: Transitions and covariates of your own, for every country.
    type: [object, "null"]
  plots:
    description: How all plots look, and in which formats they are written.
    type: [object, "null"]
    additionalProperties: false
    properties:
      style:
        description: A matplotlib style sheet, which is applied on top of maples's own. The path starts at the config.
        type: [string, "null"]
        minLength: 1
        x-expected: "the path of a matplotlib style sheet, such as `journal.mplstyle`"
      formats:
        description: Formats to write besides png and pdf.
        type: [array, "null"]
        items: {enum: [svg, eps, tif, tiff, jpg, jpeg, png, pdf]}
      titles:
        description: Whether a plot has its title and subtitle. Synthetic data is labelled either way.
        default: true
        type: boolean
  seed:
    description: Seed of the month draws and of all simulations.
    default: 2007
    type: integer
    minimum: 0
    maximum: 4294967295
