"""What a reader calls dates, covariates, levels and transitions.

The config's `labels` come first, but only inside `using_labels`. Plots and reports are made there and results
are not, so no table of results depends on them.
"""

import re
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypedDict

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


class ChosenLabel(TypedDict):
    """An entry under the config's `labels`."""

    label: str
    """Empty if only levels are given."""
    levels: dict[str, str]


ChosenLabels = Mapping[str, ChosenLabel]
"""By the name in lower case."""

_CHOSEN: ContextVar[ChosenLabels | None] = ContextVar("labels", default=None)


@contextmanager
def using_labels(labels: ChosenLabels) -> Iterator[None]:
    """The notes, tables and figures that are made or loaded inside this block have these labels."""
    before = _CHOSEN.set(labels)
    try:
        yield
    finally:
        _CHOSEN.reset(before)


def _chosen(name: str) -> ChosenLabel:
    return (_CHOSEN.get() or {}).get(name.lower()) or ChosenLabel(label="", levels={})


def chosen_label(name: str, otherwise: str) -> str:
    return _chosen(name)["label"] or otherwise


def capitalised(label: str) -> str:
    """The rest of a user's label keeps its capitals."""
    return label[:1].upper() + label[1:]


def label_of(name: str, own: Mapping[str, str] | None = None) -> str:
    """Of a date, covariate or transition, inside a sentence. Any other name stays as it is.

    `own` are the labels that a result holds: those under `define`, or the file's variable labels.
    """
    if chosen := _chosen(name)["label"]:
        # The sentences speak of a transition in the plural, and a label such as "First birth" need not.
        return f"events of “{chosen}”" if name in TRANSITIONS else chosen
    for labels in (own or {}, DATES, COVARIATES, TRANSITIONS):
        if name in labels:
            return labels[name]
    return "later children" if _LATER_CHILD.fullmatch(name) else name


def level_label(covariate: str, level: str) -> str:
    """Built-in levels in words. Users' own keep their spelling. `level` may be in words already."""
    chosen = {
        _in_words(covariate, name).casefold(): label for name, label in _chosen(covariate)["levels"].items()
    }
    words = _in_words(covariate, level)
    return chosen.get(words.casefold(), words)


def _in_words(covariate: str, level: str) -> str:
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
