"""Key figures, which open the reports."""

from maples.analysis import Analysis, pictures

_FOLDER = "{country}/key_figures"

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
)
