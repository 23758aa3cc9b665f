"""What a reader calls the built-in dates, covariates, levels and transitions, inside a sentence."""

import re
from collections.abc import Collection, Iterable, Mapping

DATES = {
    "birth": "birth",
    "int": "interview",
    "exit": "leaving home",
    "marr": "first marriage",
    "div": "divorce",
    "ved": "spouse's death",
    "marr2": "second marriage",
    "marr3": "third marriage",
    "partn": "first union",
    "diss": "end of first union",
    "partn2": "second union",
    "diss2": "end of second union",
    "partn3": "third union",
    "diss3": "end of third union",
    "ch1": "first child",
    "ch2": "second child",
    "ch3": "third child",
    "ch4": "fourth child",
    "return": "return to the parental home",
    "chin": "first child in the household",
    "chout": "last child's leaving",
    "edu": "education",
}
COVARIATES = {
    "EDU": "education",
    "MAR": "marital status",
    "CHI": "number of children",
    "LIV": "living arrangement",
    "PERIOD": "period",
    "COHORT": "birth cohort",
    "START_AGE": "age at the start",
    "SURVEY": "survey",
}
TRANSITIONS = {
    "TR1": "first marriages",
    "TR2": "divorces",
    "TR3": "widowhoods",
    "TR4": "remarriages after divorce",
    "TR5": "remarriages after widowhood",
    "TR6": "departures from home for a union",
    "TR7": "departures from home without a partner",
    "TR8": "first unions after leaving home",
    "TR9": "separations of first unions",
    "TR10": "second unions",
    "TR11": "first births",
    "TR12": "second births",
    "TR13": "third births",
    "TR14": "fourth births",
    "TR14+": "fifth and later births",
    "TR15": "returns to the parental home",
    "TR16": "arrivals of children in the household",
    "TR17": "departures of the last child",
    "TR2D": "divorces by duration",
    "TR9D": "separations of first unions by duration",
    "first_union": "first unions",
}
"""By their events, in the plural."""

_LATER_CHILD = re.compile(r"ch\d+")
_WITH_BUILT_IN_LEVELS = ("EDU", "MAR", "CHI", "LIV", "START_AGE")


def label_of(name: str, own: Mapping[str, str] | None = None) -> str:
    """Of a date, covariate or transition. `own` are a user's labels. Any other name stays as it is."""
    for labels in (own or {}, DATES, COVARIATES, TRANSITIONS):
        if name in labels:
            return labels[name]
    return "later children" if _LATER_CHILD.fullmatch(name) else name


def level_label(covariate: str, level: str) -> str:
    """Built-in levels in words. Users' own keep their spelling."""
    if covariate not in _WITH_BUILT_IN_LEVELS:
        return level
    return level.replace("_plus", " or more").replace("_", " ")


def spans(numbers: Collection[int]) -> str:
    """As `1998–2001, 2004`."""
    firsts = sorted(number for number in numbers if number - 1 not in numbers)
    lasts = sorted(number for number in numbers if number + 1 not in numbers)
    return ", ".join(str(a) if a == b else f"{a}–{b}" for a, b in zip(firsts, lasts, strict=True))


def listed(words: Iterable[str], conjunction: str = "and") -> str:
    """`a, b and c`, each once."""
    *others, last = list(dict.fromkeys(words)) or [""]
    return f"{', '.join(others)} {conjunction} {last}" if others else last
