"""Life tables: what the profiles imply."""

from maples.analysis import Analysis, pictures

_FOLDER = "{country}/life_tables"

ANALYSIS: Analysis[None] = Analysis(
    name="life_tables",
    read_settings=lambda country: None,
    results=lambda settings: ["life_tables.csv", f"{_FOLDER}/life_tables.csv", f"{_FOLDER}/rates.csv"],
    report_parts=lambda settings: [f"{_FOLDER}/section.json", *pictures(_FOLDER, "shares")],
)
