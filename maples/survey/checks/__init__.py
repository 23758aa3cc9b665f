"""Answers → usable dates, and what was found on the way.

- `dates.py` has each person's missing months drawn, and marks the dates that cannot be used.
- `findings.py` says what each check means, and counts its cases for checks.csv.
- `signs.py` looks at the file as a whole, for signs of a wrong mapping, calendar or sample.

A cell that cannot be read at all is refused earlier, in `mapping/`.
"""
