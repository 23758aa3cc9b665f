"""A user's `define`: check it, and add it to the built-in transitions and covariates."""

from collections.abc import Mapping
from typing import Any

from maples.episodes.definitions import BUILT_IN, Definitions, EpisodeSpec, GroupFactor
from maples.errors import MaplesError, suggest
from maples.names import check_distinct, check_folder_name
from maples.options import AGE
from maples.schema import place, validate
from maples.survey.layout import DEATH_OF_END, standard_name

_RESULT_FOLDERS = ("life_courses", "life_tables", "micsim", "segmented")
"""Not to be extended, as that would refuse configs that work. A transition can share an analysis's folder."""
_RESULT_COLUMNS = (
    "age",
    "baseline",
    "events",
    "exposure",
    "extrapolated",
    "lower",
    "rate",
    "synthetic",
    "upper",
)
_GIVE_WAY = ("PERIOD", "COHORT", "SURVEY", "START_AGE", "TR2D", "TR9D")
"""Built-in names that a user's own entry may take, since configs had them before they were built in."""
_PERSONAL_COLUMNS = ("id", "weight", "psu")


def extend(
    define: Mapping[str, Any] | None, base: Definitions = BUILT_IN, where: str = "define"
) -> Definitions:
    """`base` with the transitions and covariates of `define`."""
    if not define:
        return base
    validate(define, "define", where)
    tables = dict(base.tables)
    for table, tidy in (("covariates", _covariate), ("transitions", _transition)):
        own = define.get(table) or {}
        check_distinct(own, place(where, [table]))
        taken = {name.upper() for name in own}.intersection(_GIVE_WAY)
        tables[table] = {
            name: entry
            for name, entry in base.tables[table].items()
            if not (name in taken and base.is_built_in(table, name))
        }
        for name in own:
            if name.casefold() in map(str.casefold, tables[table]):
                raise MaplesError(
                    f"{place(where, [table, name])}: this name is defined already. Choose another."
                )
        added = {name: tidy(name, entry, place(where, [table, name])) for name, entry in own.items()}
        tables[table] = {**tables[table], **added}
    # The cohort tables check these, so that a wrong one stops nothing else.
    tables["processes"] = {**base.tables.get("processes", {}), **(define.get("processes") or {})}
    definitions = Definitions(tables)
    for name in define.get("transitions") or {}:
        definitions.spec(name, where=place(where, ["transitions", name, "covariates"]))
    return definitions


def _level(value: object) -> str:
    return str(value).lower() if isinstance(value, bool) else str(value)


def _transition(name: str, entry: Mapping[str, Any], where: str) -> dict[str, Any]:
    check_folder_name(name, where, _RESULT_FOLDERS)
    episodes: list[EpisodeSpec] = []
    for number, episode in enumerate(entry["episodes"]):
        competing = episode.get("competing", [])
        start, event = standard_name(episode["start"]), standard_name(episode["event"])
        rivals = [standard_name(date) for date in ([competing] if isinstance(competing, str) else competing)]
        dates = [start, event, *rivals]
        at = place(where, ["episodes", number])
        if len(set(dates)) < len(dates):
            raise MaplesError(
                f"{at}: a date is named twice. The start, event and competing dates must differ."
            )
        if "int" in dates or "birth" in dates[1:]:
            raise MaplesError(
                f"{at}: `birth` can only start an episode, and `int` ends each one unasked. Remove it."
            )
        if any((start, event) == (earlier["start"], earlier["event"]) for earlier in episodes):
            raise MaplesError(f"{at}: this episode is listed twice, and would count twice. Remove one.")
        delay = episode.get("delay_months", 0)
        episodes.append(EpisodeSpec(start=start, event=event, competing=rivals, delay_months=delay))
        if "ended_by" in episode:
            if event not in DEATH_OF_END:
                raise MaplesError(
                    f"{at}: `ended_by` goes with the events {', '.join(DEATH_OF_END)}. Remove it."
                )
            episodes[-1]["ended_by"] = episode["ended_by"]
    return {
        "label": str(entry.get("label", name)),
        "episodes": episodes,
        "covariates": entry.get("covariates", []),
        "clock": entry.get("clock", AGE),
    }


def _covariate(name: str, entry: Mapping[str, Any], where: str) -> dict[str, Any]:
    if not name.strip() or name.casefold() in _RESULT_COLUMNS:
        raise MaplesError(f"{where}: the name '{name}' is a column of the results. Choose another.")
    kind = {key for key in ("column", "initial", "changes") if key in entry}
    codings = [
        {_level(merged): [_level(level) for level in levels] for merged, levels in coding.items()}
        for coding in entry.get("codings", [])
    ]
    tidy: dict[str, Any] = {"label": str(entry.get("label", name)), "codings": codings}
    if kind == {"column"}:
        tidy["column"] = entry["column"].strip().lower()
        if tidy["column"] in _PERSONAL_COLUMNS:
            raise MaplesError(
                f"{where}: '{tidy['column']}' tells persons apart, and levels are published. Name another."
            )
    elif kind == {"initial", "changes"}:
        tidy["initial"] = _level(entry["initial"])
        tidy["changes"] = {standard_name(date): _level(level) for date, level in entry["changes"].items()}
        tidy["precedence"] = entry.get("precedence", "latest")
    else:
        raise MaplesError(f"{where}: give either `column`, or both `initial` and `changes`.")
    if "factor" in entry:
        if kind != {"column"}:
            raise MaplesError(f"{where}: only a covariate with a `column` can have a `factor`. Remove it.")
        given = entry["factor"]
        factor: Mapping[str, Any] = {"column": given} if isinstance(given, str) else given
        tidy["factor"] = GroupFactor(column=factor["column"].strip().lower(), scale=factor.get("scale", 1))
    _check_codings(tidy, place(where, ["codings"]))
    return tidy


def _check_codings(covariate: Mapping[str, Any], where: str) -> None:
    # A fixed covariate's levels are known only once the survey is read.
    known = [covariate["initial"], *covariate["changes"].values()] if "changes" in covariate else None
    for coding in covariate["codings"]:
        levels = [level for members in coding.values() for level in members]
        for level in levels:
            if levels.count(level) > 1:
                raise MaplesError(
                    f"{where}: the level '{level}' is in two groups of one coding. Keep it in one."
                )
            if known is not None and level not in known:
                raise MaplesError(f"{where}: there is no level '{level}'. {suggest(level, known)}")
        if "unknown" in coding:
            raise MaplesError(f"{where}: 'unknown' stands for missing answers. Give the group another name.")
        if known is not None:
            known += coding
