"""Users' labels, made to fit a plot."""

from maples.report.pdf.letters import legible, width_of

_LETTER = 0.58
"""The width of an average Latin letter, in multiples of the font's size."""


def printable(label: str, key: str) -> str:
    """A country's label, or its key if the fonts cannot print the label as it is."""
    return label if legible(label) == label else key


def shorten(text: str, letters: int) -> str:
    """`text` on one line, no wider than so many average letters.

    The middle gives way, since names that begin alike often differ at their end.
    """
    line = legible(" ".join(text.split()))
    shown, kept = line, min(len(line) // 2, letters)
    while kept and width_of(shown, 1) > letters * _LETTER:
        shown = f"{line[:kept].rstrip()}…{line[-kept:].lstrip()}"
        kept -= 1
    return shown
