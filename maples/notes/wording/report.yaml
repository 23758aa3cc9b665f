# Cells and headings, which as notes get the config's labels.
label: "{subject:Label}"
level: "{level:level}"
level_heading: "{level:Level}"
sentences: "{notes:sentences}"

# Each note is given once.
numbered: "Note {number}. {note}"
see_survey: "See note {number} under “{section}”."
survey_notes: >-
  Notes that hold for every result stand once, under “{section}”. Read them before you quote a figure.
no_results: "{section}: {why:sentences}"
not_asked: "Not collected, and so without figures: {figures:semicolons}."
not_asked_of: "Not collected for {sex}, and so without figures: {figures:semicolons}."
