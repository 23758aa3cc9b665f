"""Age profiles of family and fertility events from retrospective surveys."""

__version__ = "0.1.0"
