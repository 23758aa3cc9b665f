"""Answers → usable dates, and what was found on the way.

- `dates.py` has each person's missing months drawn, and marks the dates that cannot be used.
- `findings.py` says what each check means, and counts its cases for checks.csv.
- `plausibility.py` is the table of signs that dates cannot be true, which it sees through `reported.py`.
- `weights.py` has those among the weights, and `signs.py` those that only earn a note.

A cell that cannot be read at all is refused earlier, in `mapping/`.
"""
