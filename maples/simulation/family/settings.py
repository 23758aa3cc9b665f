"""Check a country's `life_courses` settings, before any job runs and without any numerical library."""

import re
from pathlib import Path
from typing import Any

from maples.errors import MaplesError
from maples.names import local_path
from maples.schema import place, validate
from maples.simulation.family.specification import BASELINE, multipliers, specify
from maples.simulation.family.statistics import read_statistics

# A scenario's name becomes the name of a folder, on every operating system.
_SCENARIO = re.compile(r"(?!(?i:con|prn|aux|nul|com\d|lpt\d)$)\w[\w-]{0,59}")


def check_settings(settings: dict[str, Any] | None, where: str, folder: Path) -> None:
    """Raise a MaplesError that names what is wrong. `where` is as `countries.usa.life_courses`."""
    settings = {} if settings is None else settings
    validate(settings, "life_courses", where)
    specify(settings.get("terms"), settings.get("bands"), where)
    taken = {BASELINE: "the lives without any scenario"}
    for name, scenario in (settings.get("scenarios") or {}).items():
        here = place(where, ["scenarios", name])
        if not isinstance(name, str) or not _SCENARIO.fullmatch(name):
            raise MaplesError(
                f"{here}: {name!r} cannot name a scenario. Use up to 60 letters, digits, _ and -, "
                "such as no_separation, and put a number or a word like `no` in quotes."
            )
        if name.casefold() in taken:
            raise MaplesError(f"{here}: this name is taken by {taken[name.casefold()]}. Choose another.")
        taken[name.casefold()] = f"the scenario '{name}'"
        multipliers(scenario, here)
    if "statistics" in settings:
        try:
            read_statistics(local_path(settings["statistics"], folder))
        except MaplesError as error:
            raise MaplesError(f"{place(where, ['statistics'])}: {error}") from None
