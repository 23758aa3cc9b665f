"""Rates → lives.

`states` reads the states and moves from the transitions' table. `integrator` gives the shares of a cohort who
make each move, and `engine` simulates persons who make them. A life table goes from `rates`, through the
events of a `cohort`, to the columns of `life_table`.
"""
