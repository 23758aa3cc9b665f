"""Rates → lives.

`states` reads the states and moves from the transitions' table. `integrator` gives the shares of a cohort who
make each move, and `engine` simulates persons who make them. `cohort` follows those of a life table.
"""
