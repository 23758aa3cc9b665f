"""Age profiles of family and fertility events from retrospective surveys.

survey = maples.read_survey("survey.dat")
profile = maples.fit_profile(survey, "TR11", "women")
profile.plot()
"""

from importlib import import_module
from typing import Any

__version__ = "0.1.0"

# Each is imported when it is first used, so that `maples --help` and the Snakefile load no numerical library.
_MODULES = {
    "Cohorts": "analyses.cohorts.result",
    "Fertility": "analyses.fertility.result",
    "FertilityTrend": "analyses.fertility.result",
    "MaplesError": "errors",
    "Profile": "analyses.profiles.result",
    "Quality": "analyses.quality.result",
    "SNAKEFILE": "resources",
    "Survey": "survey.survey",
    "check_survey": "commands.check",
    "data_quality": "analyses.quality.fit",
    "cohort_tables": "analyses.cohorts.library",
    "episode_table": "commands.export",
    "fertility_rates": "analyses.fertility.library",
    "fertility_trend": "analyses.fertility.library",
    "fit_birth_intervals": "analyses.segmented.fit",
    "fit_family_model": "analyses.family.fit",
    "fit_profile": "analyses.profiles.library",
    "load_profile": "analyses.profiles.store",
    "read_survey": "survey.read",
    "synthetic_survey": "simulation.synthetic",
}
__all__ = list(_MODULES)


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module 'maples' has no attribute '{name}'")
    return getattr(import_module(f"maples.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
