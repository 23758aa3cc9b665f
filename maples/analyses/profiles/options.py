"""Options as users give them, in a config, a command or a call, turned into checked `Options`."""

from collections.abc import Mapping
from dataclasses import fields
from typing import Any

from maples.errors import MaplesError
from maples.options import Options

OPTION_NAMES = tuple(field.name for field in fields(Options))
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
            tidy[key] = _WORDS.get(value.lower(), value)
        elif isinstance(value, str) and key in ("smoothing", "model", "preset"):
            tidy[key] = value.lower()
    return tidy


def combine(layers: Mapping[str, Mapping[str, Any]], subject: str = "") -> list[Options]:
    """The options for each window. `layers` are valid settings by their place; a later one wins."""
    chosen, places = {}, {}
    for where, layer in layers.items():
        for key in filter(layer.__contains__, OPTION_NAMES):
            chosen[key], places[key] = layer[key], where
    windows = chosen.pop("wl", Options.wl)
    variants = [Options(wl=wl, **chosen) for wl in (windows if isinstance(windows, list) else [windows])]
    options = variants[0]

    def refuse(first: str, second: str, reason: str) -> MaplesError:
        def shown(key: str) -> str:
            origin = places.get(key, "the default")
            return f"`{key}: {str(getattr(options, key)).lower()}`" + (f" ({origin})" if origin else "")

        return MaplesError(f"{subject}{shown(first)} cannot go with {shown(second)}: {reason}")

    if options.minage > options.maxage:
        raise refuse("minage", "maxage", "no age is left. Lower minage or raise maxage.")
    if options.extrapolate_to is not None:
        if options.rgt:
            raise refuse(
                "extrapolate_to",
                "rgt",
                "rgt flattens the very trend that would be continued. Set rgt to false.",
            )
        if options.extrapolate_to <= options.minage:
            raise refuse(
                "extrapolate_to", "minage", "profiles are continued upwards only. Give a higher age."
            )
    return variants
