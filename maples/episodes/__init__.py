"""Persons → a table of episodes → events and exposure on any clock.

`definitions` says what a transition is. `table` follows each person through it, `window` keeps the years that
count, and `covariates` cuts the episodes where a level changes. `clocks` counts them, and `tabulate` adds up.
`split` takes these steps for one transition, and `frame` hands its table to the user. `births` makes the
episodes for fertility rates.
"""
