"""Plots and reports."""


def report_files():
    return []
