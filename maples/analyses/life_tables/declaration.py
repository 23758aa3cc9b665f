"""Life tables: what the profiles imply."""

from maples.analysis import Analysis, Sheet, pictures

_FOLDER = "{country}/life_tables"

_SHEETS = (
    Sheet(
        40,
        "Life tables",
        "life_tables.csv",
        "The shares of a cohort who would have had each event by each exact age, had it lived through the "
        "rates of the years before the interview.",
    ),
)

ANALYSIS: Analysis[None] = Analysis(
    name="life_tables",
    read_settings=lambda country: None,
    results=lambda settings: ["life_tables.csv", f"{_FOLDER}/life_tables.csv", f"{_FOLDER}/rates.csv"],
    report_parts=lambda settings: [f"{_FOLDER}/section.json", *pictures(_FOLDER, "shares")],
    sheets=_SHEETS,
)
