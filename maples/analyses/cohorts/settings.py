"""The processes and groups for which cohort tables are wanted."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import Any

from maples.analyses.cohorts.names import AGE, COHORT, EDU, START
from maples.analyses.cohorts.processes import SHIPPED_PROCESSES, Process, falls_on, own_process
from maples.episodes.define import extend
from maples.episodes.definitions import Covariate, Definitions
from maples.episodes.extras import Extras
from maples.errors import MaplesError
from maples.schema import checked_settings, place

_WITHOUT_A_COLUMN = {AGE: "Age at the interview", START: "Year of the start"}


@dataclass(frozen=True)
class CohortSettings:
    processes: Sequence[Process]
    by: Sequence[Sequence[Covariate]]
    """Each entry is one covariate, or two that are crossed."""
    groups: Mapping[str, Sequence[int]]
    """The years in which the groups of COHORT and START begin, where the user chose them."""
    refused: Sequence[str]
    """A message for each process or entry of `by` that is wrong. The other tables are still computed."""
    written: Mapping[str, Any]
    """The keys that the user gave."""

    @property
    def by_default(self) -> bool:
        """If so, a survey without education is nobody's mistake."""
        return self.written.get("by") is None

    @property
    def extras(self) -> Extras:
        dates = {date for process in self.processes for date in process.extra_dates}
        pairs = {(falls_on(each.start), falls_on(end)) for each in self.processes for end in each.ends}
        of_processes = Extras(tuple(dates), order=tuple(pair for pair in pairs if set(pair) & dates))
        covariates = [covariate for crossed in self.by for covariate in crossed]
        return Extras.joined([of_processes, Extras.of_covariates(covariates)])

    def as_plain(self) -> dict[str, Any]:
        """As lists and numbers, in which a workflow can see a change."""
        return asdict(self)

    @classmethod
    def from_plain(cls, plain: Mapping[str, Any]) -> "CohortSettings":
        processes = [Process(**fields) for fields in plain["processes"]]
        by = [[Covariate(**fields) for fields in crossed] for crossed in plain["by"]]
        return cls(processes, by, plain["groups"], plain["refused"], plain["written"])


def read_settings(
    given: Mapping[str, Any] | None, where: str, definitions: Definitions, several_surveys: bool = False
) -> CohortSettings:
    checked = checked_settings(given, "cohorts", where)
    refused = []
    processes = list(SHIPPED_PROCESSES.values())
    for name, entry in definitions.tables.get("processes", {}).items():
        try:
            processes.append(own_process(str(name), entry, f"define.processes.{name}"))
        except MaplesError as error:
            refused.append(str(error))

    written = dict(given or {})
    entries = checked["by"] if isinstance(checked["by"], list) else [checked["by"]]
    if several_surveys and written.get("by") is None:
        entries = [*entries, [COHORT, EDU]]
    by: dict[tuple[str, ...], list[Covariate]] = {}
    for entry in entries:
        try:
            crossed = _crossed(entry, definitions, place(where, ["by"]))
            by.setdefault(tuple(each.name.casefold() for each in crossed), crossed)
        except MaplesError as error:
            refused.append(str(error))
    by.pop(("all",), None)
    return CohortSettings(processes, list(by.values()), checked["groups"], refused, written)


def _crossed(entry: Any, definitions: Definitions, where: str) -> list[Covariate]:
    names = entry if isinstance(entry, list) else [entry]
    if not (1 <= len(names) <= 2 and all(isinstance(name, str) and name.strip() for name in names)):
        raise MaplesError(
            f"{where}: {entry!r} makes no groups. Give a name such as EDU, or two to cross, as [COHORT, EDU]."
        )
    covariates = [_covariate(name.strip(), definitions, where) for name in names]
    return list({each.name.casefold(): each for each in covariates}.values())


def _covariate(name: str, definitions: Definitions, where: str) -> Covariate:
    """The covariate of this name. A name that is not defined stands for a column of the survey."""
    if name.casefold() not in map(str.casefold, definitions.tables["covariates"]):
        if name.upper() in _WITHOUT_A_COLUMN:
            return Covariate(name.upper(), _WITHOUT_A_COLUMN[name.upper()])
        definitions = extend({"covariates": {name: {"column": name}}}, definitions, where)
    covariate = definitions.covariate(name)
    if not covariate.column and covariate.name != COHORT:
        raise MaplesError(
            f"`{where}`: `{covariate.name}` is not a fixed covariate, so there are no cohort tables by it. "
            "Name `AGE`, `COHORT`, `START`, or a covariate that rests on a column, such as `EDU`."
        )
    return covariate
