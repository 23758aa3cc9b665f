"""Plots that are made by the hundred: described once, then written as files or shown by matplotlib."""
