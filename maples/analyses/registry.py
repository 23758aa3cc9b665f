"""The analyses. One may rest on those above it, and the reports show them in this order."""

from importlib import import_module
from typing import Any

from maples.analysis import Analysis

_FOLDERS = (
    "cohorts",
    "fertility",
    "profiles",
    "life_tables",
    "key_figures",
    "quality",
    "official",
    "projection",
    "family",
    "segmented",
)

ANALYSES: tuple[Analysis[Any], ...] = tuple(
    import_module(f"maples.analyses.{folder}.declaration").ANALYSIS for folder in _FOLDERS
)
