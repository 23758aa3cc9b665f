"""The persons of one sex and all their dated births."""

from maples.episodes.births import BirthRecords, birth_records

__all__ = ["BirthRecords", "birth_records"]
