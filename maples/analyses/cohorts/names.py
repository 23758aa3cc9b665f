"""The names of the cohort tables' groups, in the files and for a reader."""

from maples.notes.labels import level_label

AGE, COHORT, START, EDU, SURVEY = "AGE", "COHORT", "START", "EDU", "SURVEY"
OF_YEARS = (AGE, COHORT, START)
"""The groups of these are ranges of years, and need no column."""
CROSSED = ":"
"""Between two crossed covariates, and between their levels."""


def level_in_words(covariate: str, level: str) -> str:
    words = level_label(covariate, level)
    return words.replace("-", "–") if covariate in OF_YEARS else words


def crossed_levels(covariate: str, level: str) -> tuple[str, str]:
    """The two levels of a crossed group. A user's level may hold the mark too, but no built-in one does."""
    is_built_in = covariate.partition(CROSSED)[0] in (*OF_YEARS, EDU)
    first, _, second = level.partition(CROSSED) if is_built_in else level.rpartition(CROSSED)
    return first, second
