"""Options as users give them, in a config, a command or a call, turned into checked `Options`."""

from collections.abc import Iterable, Mapping
from dataclasses import fields, replace
from typing import Any

from maples.errors import MaplesError
from maples.options import AGE, Options

OPTION_NAMES = tuple(field.name for field in fields(Options))
_LONGEST_DURATION = 130
_SWITCHES = ("cpa", "lft", "rgt")
_WORDS = {
    **dict.fromkeys(("true", "yes", "on", "t", "1"), True),
    **dict.fromkeys(("false", "no", "off", "f", "0"), False),
}


def tidy_options(settings: Mapping[str, Any] | None) -> dict[str, Any]:
    """`settings` with `yes`, `no` and R's `T`, `F` read as true and false, and `REML` as `reml`."""
    tidy = dict(settings or {})
    for key, value in tidy.items():
        if isinstance(value, str) and key in _SWITCHES:
            tidy[key] = "auto" if value.lower() == "auto" else _WORDS.get(value.lower(), value)
        elif isinstance(value, str) and key in ("smoothing", "model", "preset", "clock"):
            tidy[key] = value.lower()
        elif key == "groups":
            tidy[key] = _tidy_groups(value)
    return tidy


def _tidy_groups(groups: Any) -> Any:
    """Also from a command's `PERIOD=1990,1995`, a range or an array. What is wrong is left to the schema."""
    texts = [groups] if isinstance(groups, str) else groups
    if isinstance(texts, list | tuple) and all(isinstance(text, str) and "=" in text for text in texts):
        groups = {
            name: years.strip(" []").split(",") for name, years in (text.split("=", 1) for text in texts)
        }
    if not isinstance(groups, Mapping):
        return groups
    return {str(name).strip().upper(): _tidy_years(years) for name, years in groups.items()}


def _tidy_years(years: Any) -> Any:
    listed = list(years) if isinstance(years, Iterable) and not isinstance(years, str | Mapping) else [years]
    listed = [int(str(year)) if str(year).strip().isdecimal() else year for year in listed]
    return sorted(listed) if all(isinstance(year, int) for year in listed) else listed


def on_clock(options: Options, clock: str) -> Options:
    """The options as they apply. Durations count from 0 to their end, and their start is never flattened."""
    return options if clock == AGE else replace(options, minage=0, maxage=_LONGEST_DURATION, lft=False)


def combine(layers: Mapping[str, Mapping[str, Any]], subject: str = "", clock: str = AGE) -> list[Options]:
    """The options for each window. `layers` are valid settings by their place; a later one wins."""
    chosen: dict[str, Any] = {}
    places = {}
    for where, layer in layers.items():
        for key in filter(layer.__contains__, OPTION_NAMES):
            value = layer[key]
            if key == "groups" and value:  # those of PERIOD in one place go with those of COHORT in another
                value = {**(chosen.get(key) or {}), **value}
            chosen[key], places[key] = value, where
    windows = chosen.pop("wl", Options.wl)
    variants = [Options(wl=wl, **chosen) for wl in (windows if isinstance(windows, list) else [windows])]
    options = variants[0]

    def refuse(first: str, second: str, reason: str) -> MaplesError:
        def shown(key: str) -> str:
            origin = places.get(key, "the default")
            return f"`{key}: {str(getattr(options, key)).lower()}`" + (f" ({origin})" if origin else "")

        return MaplesError(f"{subject}{shown(first)} cannot go with {shown(second)}: {reason}")

    if clock == AGE and options.minage > options.maxage:
        raise refuse("minage", "maxage", "no age is left. Lower minage or raise maxage.")
    if options.extrapolate_to is not None:
        if options.rgt:
            raise refuse(
                "extrapolate_to",
                "rgt",
                "rgt flattens the very trend that would be continued. Set rgt to false.",
            )
        if clock == AGE and options.extrapolate_to <= options.minage:
            raise refuse(
                "extrapolate_to", "minage", "profiles are continued upwards only. Give a higher age."
            )
    return variants
