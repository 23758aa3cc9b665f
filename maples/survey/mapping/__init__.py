"""Columns of cells → what each person answered, as in `answers.py`.

1. `resolve.py` says which columns give each item. It lays the user's `columns` over the preset or the
   standard layout, and `entry_parser.py` turns each into a record of `entries.py`.
2. `selection.py` reads those columns into a `table.py`, and keeps the rows that `where` asks for.
3. `respondents.py` keeps the rows that stand for a person. `persons.py` reads their ids, weights and sample
   design, and `levels.py` their sex, education and other categories.
4. `events.py` reads their events:
   - `dates.py` maps one date, with its `codes.py` and filters, from any of the `time_scales.py`;
     `fallbacks.py` joins several readings of it;
   - `births.py` and `unions.py` rank the dates of a history, which lie in `slots.py`;
   - `linked.py` finds whose the rows of a second file are, and `linked_histories.py` fills slots from them.
"""
