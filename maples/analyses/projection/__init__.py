"""Rates in the forms that a population projection takes."""
