"""Key figures, which open the reports."""

from maples.analysis import Analysis, Sheet, pictures

_FOLDER = "{country}/key_figures"

_SHEETS = (
    Sheet(
        10,
        "Key figures",
        "key_figures.csv",
        "The main figures by sex and education. Those whose indicator begins with “cohort” tell what "
        "people of the ages under “aged” have lived. The others are what the rates of the years under "
        "“years” imply. Shares run from 0 to 1.",
        text=["ages", "aged", "years", "survey"],
    ),
)

ANALYSIS: Analysis[None] = Analysis(
    name="key_figures",
    read_settings=lambda country: None,
    results=lambda settings: ["key_figures.csv"],
    report_parts=lambda settings: [
        f"{_FOLDER}/section.json",
        f"{_FOLDER}/key_figures_by_education.section.json",
        *pictures(_FOLDER, "dots"),
    ],
    page_parts=lambda settings: [
        "key_figures.section.json",
        "key_figures_{sex}.png",
        "key_figures_{sex}.pdf",
    ],
    sheets=_SHEETS,
)
