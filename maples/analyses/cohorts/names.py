"""The names of the cohort tables' groups, in the files and for a reader."""

from maples.notes.labels import level_label

AGE, COHORT, START, EDU, SURVEY = "AGE", "COHORT", "START", "EDU", "SURVEY"
OF_YEARS = (AGE, COHORT, START)
"""The groups of these are ranges of years, and need no column."""
CROSSED = ":"
"""Between two crossed covariates, and between their levels."""


def level_in_words(covariate: str, level: str) -> str:
    return level.replace("-", "–") if covariate in OF_YEARS else level_label(covariate, level)


def capitalised(label: str) -> str:
    """The rest of a user's label keeps its capitals."""
    return label[:1].upper() + label[1:]
