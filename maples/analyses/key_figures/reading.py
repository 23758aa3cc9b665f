"""One key figure's value, or the reason why it has none."""

from dataclasses import dataclass, replace
from math import isnan, nan


@dataclass(frozen=True)
class Reading:
    value: float = nan
    lower: float = nan
    upper: float = nan
    note: str = ""

    @property
    def is_empty(self) -> bool:
        return isnan(self.value)

    def with_notes(self, *notes: str) -> "Reading":
        return replace(self, note=" ".join(note for note in (self.note, *notes) if note))
