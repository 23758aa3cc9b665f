"""Months and dates as people write them. No numerical library here."""

import re
import unicodedata

_MONTH_NAMES = (
    "january february march april may june july august september october november december",
    "janvier fevrier mars avril mai juin juillet aout septembre octobre novembre decembre",
    "gennaio febbraio marzo aprile maggio giugno luglio agosto settembre ottobre novembre dicembre",
    "januari februari maart april mei juni juli augustus september oktober november december",
    "januar februar marz april mai juni juli august september oktober november dezember",
    "enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre",
)
_MONTHS = [
    *((name, number) for names in _MONTH_NAMES for number, name in enumerate(names.split(), start=1)),
    *(("mrt", 3), ("mrz", 3)),
]
_TIME = re.compile(r"[T ]+\d{1,2}:\d{2}.*$")


def month_named(text: str) -> int | None:
    """The number of a month named in English, French, Italian, Dutch, German or Spanish, or abbreviated."""
    word = unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode().lower().strip(" .")
    found = {number for name, number in _MONTHS if len(word) >= 3 and name.startswith(word)}
    return found.pop() if len(found) == 1 else None


def parse_date(text: str) -> tuple[int, int | None, int | None] | None:
    """A date's year, and its month if the day comes first and if the month does.

    The month is 0 for a year alone, and None where that reading is impossible. None if `text` is no date.
    """
    text = re.sub(r"\.0+$", "", _TIME.sub("", text))
    if match := re.fullmatch(r"(\d{4})(?:(\d\d)(\d\d)?|[-/.mM ](\d\d?)(?:[-/. ](\d\d?))?)?", text, re.ASCII):
        month = match[2] or match[4]
        valid = month is None or (1 <= int(month) <= 12 and int(match[3] or match[5] or 1) <= 31)
        return (int(match[1]), int(month or 0), int(month or 0)) if valid else None
    if match := re.fullmatch(r"(?:(\d\d?)([-/.]) ?)?(\d\d?)[-/.] ?(\d{4})", text, re.ASCII):
        first, second = int(match[1] or match[3]), int(match[3])
        day_first = second if 1 <= second <= 12 and first <= 31 else None
        month_first = first if 1 <= first <= 12 and second <= 31 else None
        if match[2] == ".":  # no country puts the month first with dots
            month_first = day_first
        return (int(match[4]), day_first, month_first) if day_first or month_first else None
    words, years = re.findall(r"[^\W\d_]{3,}", text), re.findall(r"(?<!\d)\d{4}(?!\d)", text)
    if len(words) == len(years) == 1 and (named := month_named(words[0])):
        return int(years[0]), named, named
    return None
