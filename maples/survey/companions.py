"""Moved to `maples.survey.settings`."""

from maples.survey.settings import companion_files, with_paths

__all__ = ["companion_files", "with_paths"]
