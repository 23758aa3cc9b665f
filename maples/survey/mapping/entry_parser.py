"""One entry of `columns`, as it is written → its record for a file with these columns."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import count, takewhile
from typing import Any

from maples.survey.mapping.entries import (
    BirthsEntry,
    ColumnEntry,
    DateEntry,
    Filter,
    ImputationFlag,
    LinkEntry,
    Reason,
    UnionEntry,
    UnionList,
    UnionsEntry,
)
from maples.survey.settings import DATE_KINDS, UNION_PARTS, as_list

_QUESTIONS = ("filter", "when")


def _nth(name: str | list[str], n: int) -> str:
    """The nth column of a list or of a pattern."""
    text = name[n - 1] if isinstance(name, list) else name
    return text.replace("{n}", str(n)).replace("{nn}", f"{n:02}").replace("{n?}", str(n) if n > 1 else "")


def _is_pattern(name: str | list[str]) -> bool:
    return len(as_list(name)) == 1 and "{n" in as_list(name)[0]


def _long_date(written: Any) -> Mapping[str, Any]:
    return {"year": written} if isinstance(written, str) else written


def _kind(written: Mapping[str, Any]) -> str:
    return next(kind for kind in DATE_KINDS if kind in written)


def _main_key(written: Mapping[str, Any]) -> str:
    """The key that names the date's column. Where all share one year, that is the month's."""
    return "month" if isinstance(written.get("year"), Mapping) else _kind(written)


def _link(written: Mapping[str, Any]) -> LinkEntry:
    key, babies, child = (as_list(written.get(name)) for name in ("key", "babies", "child"))
    return LinkEntry(written["linked"], key, written.get("where") or {}, babies, child)


def _reason(written: Mapping[str, Any] | None, n: int) -> Reason | None:
    if not written:
        return None
    return Reason(_nth(written["column"], n), as_list(written["codes"]), as_list(written.get("unknown")))


@dataclass(frozen=True)
class EntryParser:
    names: Collection[str]
    """The file's columns, in lower case."""
    lenient: bool = False
    """Months, totals and the columns under `else` may be absent, as they may for a preset or a pattern."""

    def has(self, name: str) -> bool:
        return name.strip().lower() in self.names

    def _present(self, candidates: Sequence[str]) -> list[str]:
        """Those that the file has. If it has none, the first, to be named in the error."""
        return [name for name in candidates if self.has(name)] or list(candidates[:1])

    def _optional(self, name: str | None) -> str | None:
        return name if name and (self.has(name) or not self.lenient) else None

    def column(self, written: Any) -> ColumnEntry:
        if not isinstance(written, Mapping):
            return ColumnEntry(as_list(written), optional=self.lenient)
        if "constant" in written:
            return ColumnEntry(constant=written["constant"])
        column, *otherwise = self._present([written["column"], *as_list(written.get("else"))])
        return ColumnEntry(
            [column],
            otherwise,
            levels=written.get("levels"),
            by_label=written.get("by_label", False),
            unknown=as_list(written.get("unknown")),
            codes=as_list(written.get("codes")),
            scale=written.get("scale", 1.0),
            optional=self.lenient,
        )

    def date(self, written: Any, n: int = 1) -> DateEntry:
        """Of lists and patterns, the nth date."""
        written = _long_date(written)
        # Who had the event is the same whichever entry dates it, unless that entry has its own question.
        asking = {key: written[key] for key in _QUESTIONS if key in written}
        others = [
            other if other.keys() & _QUESTIONS else {**other, **asking}
            for other in as_list(written.get("else"))
            if isinstance(other, Mapping)
        ]
        first, rest = self._one_date(written, n), [self.date(other, n) for other in others]
        if self.lenient:
            present = [each for each in (first, *rest) if all(map(self.has, each.sources[:1]))]
            first, *rest = present or [first]
        return replace(first, otherwise=[*first.otherwise, *rest])

    def _one_date(self, written: Mapping[str, Any], n: int) -> DateEntry:
        if "constant" in written:
            return DateEntry("constant", constant=str(written["constant"]))
        kind = _kind(written)
        one_year = str(written["year"]["constant"]) if isinstance(written.get("year"), Mapping) else ""
        if one_year and not written.get("month"):
            return DateEntry("constant", constant=one_year)
        spellings = [name for name in as_list(written.get("else")) if isinstance(name, str)]
        sources = [_nth(name, n) for name in (written[_main_key(written)], *spellings)]
        month, else_month = (written.get(key) and _nth(written[key], n) for key in ("month", "else_month"))
        question = written.get("filter")
        return DateEntry(
            kind,
            self._present(sources) if self.lenient else sources,
            constant=one_year,
            since=written.get("since"),
            next_century_below=written.get("next_century_below", 0),
            month=self._optional(month),
            else_month=self._optional(else_month),
            never=as_list(written.get("never")),
            unknown=as_list(written.get("unknown")),
            not_collected=as_list(written.get("not_collected")),
            filter=question
            and Filter(
                _nth(question["column"], n), as_list(question["happened"]), as_list(question["never"])
            ),
            when=_reason(written.get("when"), n),
            imputed=self._imputation_flag(written.get("imputed"), n),
        )

    def _imputation_flag(self, written: Mapping[str, Any] | None, n: int) -> ImputationFlag | None:
        if not written:
            return None
        spellings = [_nth(name, n) for name in (written["column"], *as_list(written.get("else")))]
        if not (column := self._optional(self._present(spellings)[0])):
            return None
        return ImputationFlag(column, as_list(written.get("codes")), as_list(written.get("unless")))

    def slots(self, written: Any) -> list[DateEntry]:
        """One date for each listed column, or for each n = 1, 2, … for which the file has a pattern's."""
        written = _long_date(written)
        main = written[_main_key(written)]
        if not _is_pattern(main):
            return [self.date(written, n + 1) for n in range(len(as_list(main)))]
        pattern = {**written, _main_key(written): as_list(main)[0]}
        dates = (replace(self, lenient=True).date(pattern, n) for n in count(1))
        return list(takewhile(lambda date: self.has(date.sources[0]), dates))

    def births(self, written: Any) -> BirthsEntry:
        if not isinstance(written, Mapping):
            return BirthsEntry([self.date(date) for date in written])
        order, total = written.get("order", "any"), self._optional(written.get("total"))
        if "linked" not in written:
            return BirthsEntry(self.slots(written), order, total)
        return BirthsEntry([replace(self, lenient=False).date(written)], order, total, _link(written))

    def unions(self, written: Any) -> UnionsEntry:
        blocks = as_list(written)
        lists = [self._union_list(block) for block in blocks]
        for place, block in enumerate(blocks):
            # Merged with others, a list whose ends the file lacks would pass for unions that still last.
            if (
                len(blocks) > 1
                and "linked" not in block
                and block.get("end")
                and not self.slots(block["end"])
            ):
                lists[place] = UnionList([])
        return UnionsEntry(lists)

    def _union_list(self, written: Mapping[str, Any]) -> UnionList:
        if "linked" in written:
            strict = replace(self, lenient=False)
            dates = {part: strict.date(written[part]) for part in UNION_PARTS if written.get(part)}
            death = _reason(written.get("ended_by_death"), 1) if "end" in dates else None
            return UnionList([UnionEntry(dates, death)], written.get("total"), _link(written))
        parts = {part: self.slots(written[part]) for part in UNION_PARTS if written.get(part)}
        unions = []
        for place in range(len(parts.get("start", ()))):
            dates = {part: slots[place] for part, slots in parts.items() if place < len(slots)}
            death = _reason(written.get("ended_by_death"), place + 1)
            # A file may have more columns of starts than of ends, or of reasons.
            known = death and "end" in dates and (place == 0 or self.has(death.column))
            unions.append(UnionEntry(dates, death if known else None))
        return UnionList(unions, self._optional(written.get("total")))
