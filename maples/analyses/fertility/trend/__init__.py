"""The total fertility rate of each calendar year, from one survey or many (docs/reference/fertility.md)."""
