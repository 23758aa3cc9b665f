"""The periods and groups for which fertility rates are wanted."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import Any

from maples.episodes.define import extend
from maples.episodes.definitions import Covariate, Definitions
from maples.errors import MaplesError
from maples.schema import checked_settings, place


@dataclass(frozen=True)
class FertilitySettings:
    months: Sequence[tuple[int, int]]
    """The first and the last month before the interview of each period."""
    years: Sequence[tuple[int, int]]
    by: Sequence[Covariate]
    refused: Sequence[str]
    """A message for each name under `by` that cannot make groups. The other rates are still computed."""
    written: Mapping[str, Any]
    """The keys that the user gave."""

    @property
    def by_default(self) -> bool:
        """If so, a survey without education is nobody's mistake."""
        return self.written.get("by") is None

    def as_plain(self) -> dict[str, Any]:
        """As lists and numbers, in which a workflow can see a change."""
        return asdict(self)

    @classmethod
    def from_plain(cls, plain: Mapping[str, Any]) -> "FertilitySettings":
        by = [Covariate(**fields) for fields in plain["by"]]
        return cls(plain["months"], plain["years"], by, plain["refused"], plain["written"])


def read_settings(given: Mapping[str, Any] | None, where: str, definitions: Definitions) -> FertilitySettings:
    checked = checked_settings(given, "fertility", where)
    months = _months(checked["months"], place(where, ["months"]))
    years = _ranges(checked["years"], place(where, ["years"]))

    groups: dict[str, Covariate] = {}
    refused = []
    for name in [checked["by"]] if isinstance(checked["by"], str) else checked["by"]:
        try:
            covariate = _fixed_covariate(name.strip(), definitions, place(where, ["by"]))
            groups.setdefault(covariate.name.casefold(), covariate)
        except MaplesError as error:
            refused.append(str(error))
    return FertilitySettings(months, years, list(groups.values()), refused, dict(given or {}))


def _months(given: int | list[Any], where: str) -> list[tuple[int, int]]:
    periods = given if isinstance(given, list) else [given]
    match periods:
        case [int(first), int(last)] if first < last and first % 12 == 1 and last % 12 == 0:
            raise MaplesError(
                f"{where}: {periods} would be two periods, the last {first} and the last {last} months. "
                f"For months {first} to {last}, write [{periods}]. For both, write [[1, {first}], {last}]."
            )
    return _ranges([each if isinstance(each, list) else [1, each] for each in periods], where)


def _ranges(given: Sequence[Sequence[int]], where: str) -> list[tuple[int, int]]:
    for first, last in given:
        if first > last:
            raise MaplesError(f"{where}: [{first}, {last}] ends before it begins. Write [{last}, {first}].")
    return list(dict.fromkeys((int(first), int(last)) for first, last in given))


def _fixed_covariate(name: str, definitions: Definitions, where: str) -> Covariate:
    """The covariate of this name. A name that is not defined stands for a column of the survey."""
    if name.casefold() not in map(str.casefold, definitions.tables["covariates"]):
        definitions = extend({"covariates": {name: {"column": name}}}, definitions, where)
    covariate = definitions.covariate(name)
    if not covariate.column:
        raise MaplesError(
            f"`{where}`: `{covariate.name}` is not a fixed covariate, so there are no rates by it. "
            "Name one that rests on a column, such as `EDU`."
        )
    return covariate
