"""Age profiles: the MAPLES method itself."""

from maples.analyses.profiles.closing import closing_words
from maples.analyses.profiles.settings import KEYS, ProfileSettings, read_settings
from maples.analysis import Analysis, Sheet
from maples.episodes.extras import Extras


def _results(settings: ProfileSettings) -> list[str]:
    listings = [f"{{country}}/{name}/wl{wl}/{name}.txt" for name, wl in settings.windows]
    of_each = settings.files("matrix.csv", "combinations.csv", "profile.png")
    return ["summary.csv", "profiles.csv", *of_each, *listings]


def _extras(settings: ProfileSettings) -> dict[str, Extras]:
    return {name: Extras.of([request.transition]) for name, request in settings.requests.items()}


_SHEETS = (
    Sheet(
        50,
        "Profiles",
        "profiles.csv",
        "Rates of each transition by age, per year: raw, and smoothed (“rate”). The rows of the baseline "
        "are for everyone. “wl” is the number of years before the interview that count. The next sheet "
        "names the transitions.",
        text=["transition", "covariate", "level"],
    ),
    Sheet(
        51,
        "Profile summary",
        "summary.csv",
        "A row for each profile: its transition in words (“label”), whether it could be fitted, and its "
        "events, person-years and notes.",
        text=["transition", "label"],
    ),
)

ANALYSIS = Analysis(
    name="profiles",
    keys=KEYS,
    read_settings=read_settings,
    results=_results,
    report_parts=lambda settings: [
        "{country}/profiles.section.json",
        "{country}/profile_tables.section.json",
        *settings.files("profile.png", "profile.pdf"),
    ],
    page_parts=lambda settings: ["profiles.section.json"],
    extras=_extras,
    extras_in_use=lambda settings: settings.selected,
    closing_words=closing_words,
    sheets=_SHEETS,
)
