"""The standard layout: its dates, their order in a life, and the codes of sex and education."""

from collections.abc import Collection

STANDARD_DATES = (
    *("exit", "marr", "div", "ved", "marr2", "marr3"),
    *("partn", "diss", "partn2", "diss2", "partn3", "diss3"),
    *("ch1", "ch2", "ch3", "ch4"),
)
"""The optional dates, each after those that it rests on."""
BIRTHS = ("ch1", "ch2", "ch3", "ch4")
REQUIRED = ("id", "sex", "birth", "int")
PLAIN_COLUMNS = ("id", "weight", "sex", "edu", "stratum", "psu")

PREGNANCY_MONTHS = 9
EARLIEST_AGE = 14
FROM_EARLIEST_AGE = ("marr", "partn", "ch1")

# A date may not precede the earliest of a group. The first group that was collected counts.
_PREDECESSORS = {
    "div": [["marr"]],
    "ved": [["marr"]],
    "marr2": [["div", "ved"], ["marr"]],
    "marr3": [["marr2"]],
    "diss": [["partn"]],
    "partn2": [["diss"], ["partn"]],
    "diss2": [["partn2"]],
    "partn3": [["diss2"], ["partn2"]],
    "diss3": [["partn3"]],
    "ch2": [["ch1"]],
    "ch3": [["ch2"]],
    "ch4": [["ch3"]],
}

EDUCATION = ("primary", "lower_secondary", "upper_secondary", "tertiary")
MERGED_EDUCATION = ("up_to_lower_secondary", "upper_secondary_plus")
SEX_WORDS = {
    "men": ("1", "men", "man", "male", "males", "m"),
    "women": ("2", "women", "woman", "female", "females", "f", "w"),
}


def predecessors(date: str, collected: Collection[str]) -> list[str]:
    """The dates of which one must have happened before `date`. Empty for the first of a chain."""
    groups = _PREDECESSORS.get(date, [[]])
    found = ([name for name in group if name in collected] for group in groups)
    return next(filter(None, found), groups[-1])


def standard_name(name: str) -> str:
    """A date's or column's name in lower case, with `child1` spelt `ch1`."""
    name = name.strip().lower()
    short = name.replace("child", "ch", 1)
    return short if short in BIRTHS else name
