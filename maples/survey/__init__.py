"""A survey's files → persons and their checked dates. `read.py` takes these steps in turn:

1. `files/` opens a file of any format, and gives its columns as cells.
2. `mapping/` turns the cells into what each person answered: never, unknown, or a span of months.
3. `month_draws.py` draws a month within each span.
4. `checks/` finds the dates that cannot be used, and the signs of a wrong mapping.
5. `population.py` judges who was interviewed, and so which rates the sample can give.

A survey is read by the names and order of dates in `layout.py`, a user's `settings.py` and a `preset.py`.
The result is the `Survey` of `survey.py`, with its sample `design.py`. `store.py` keeps it on disk, and
`birth_history.py` lists its births whatever their rank.

Several surveys of one country are named in `listed.py`, read one by one in `several.py`, and put together
in `pooled.py` and `pooled_levels.py`.
"""
