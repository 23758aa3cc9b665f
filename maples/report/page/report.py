"""Writes the page, with its data, style, scripts and chart library inside it."""

import base64
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any
from urllib.parse import urlencode

import jinja2
import yaml

from maples.report import palette, words
from maples.report.country import Country
from maples.report.fit_tables import fit_tables
from maples.report.packaged import packaged_file
from maples.report.view import View

_ASSETS = Path(__file__).parent / "assets"
# Joined into one script, as a page opened from disk cannot import modules. Each uses those before it.
_SCRIPTS = ("selection.js", "curves.js", "chart.js", "page.js")
_CELL_TEXT = {"ok": "{:,.0f}", "too_few_events": "({:,.0f})", "not_collected": "–"}


def _embedded(png: Path) -> str:
    return "data:image/png;base64," + base64.b64encode(png.read_bytes()).decode()


def _template() -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(_ASSETS),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
        undefined=jinja2.StrictUndefined,
    )
    environment.filters["embedded"] = _embedded
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "ensure_ascii": False}
    return environment.get_template("page.html")


def _place(country: Country, view: View) -> dict[str, Any]:
    return {"country": country.key, "transition": view["transition"], "sex": view["sex"], "wl": view["wl"]}


def _cell(number: int, country: Country, view: View) -> dict[str, Any]:
    """A profile in the overview grid."""
    about = f"{view['transition']}, {view['sex']}, {view['wl']}-year window: {words.STATUS[view['status']]}"
    return {
        "number": number,
        "address": urlencode(_place(country, view)),
        "status": view["status"],
        "wl": view["wl"],
        # Not rounded up where events are too few: 29.6 must not read as the 30 that were needed.
        "text": _CELL_TEXT[view["status"]].format(
            view["events"] if view["status"] == "ok" else view["events"] // 1
        ),
        "about": about + (f", {view['events']:,.1f} events" if view["ages"] else ""),
    }


def _index(countries: Sequence[Country], profiles: list[tuple[Country, View]]) -> dict[str, Any]:
    """What the scripts need before they open any profile."""
    return {
        "countries": [
            {"number": number, "key": country.key, "label": country.label, "synthetic": country.synthetic}
            for number, country in enumerate(countries)
        ],
        "profiles": [
            {
                "number": number,
                **_place(country, view),
                "title": words.title(view["transition"], view["label"]),
                "status": view["status"],
            }
            for number, (country, view) in enumerate(profiles)
        ],
        "palette": {
            "colours": palette.COLOURS,
            "greys": palette.GREYS,
            "dashes": palette.DASHES,
            "ink": palette.INK,
        },
    }


def _transitions(views: list[View]) -> dict[str, str]:
    """The grid's columns and their labels. A name that countries define differently gets no label."""
    labels: dict[str, set[str]] = {}
    for view in views:
        labels.setdefault(view["transition"], set()).add(view["label"])
    return {
        name: min(labels[name]) if len(labels[name]) == 1 and name not in labels[name] else ""
        for name in sorted(labels, key=words.transition_order)
    }


def write_page(countries: Sequence[Country], provenance: Mapping[str, Any], path: Path) -> None:
    profiles = [(country, view) for country in countries for view in country.views]
    views = [view for _, view in profiles]
    grid: dict[str, dict[str, dict[str, list[dict[str, Any]]]]] = {country.key: {} for country in countries}
    for number, (country, view) in enumerate(profiles):
        row = grid[country.key].setdefault(view["sex"], {})
        row.setdefault(view["transition"], []).append(_cell(number, country, view))
    pieces = _template().generate(
        countries=countries,
        transitions=_transitions(views),
        grid=grid,
        index=_index(countries, profiles),
        views=({**v, "tables": list(fit_tables(v)), "no_fit": words.NO_FIT.get(v["status"])} for v in views),
        words=words,
        synthetic=palette.SYNTHETIC,
        provenance=yaml.safe_dump(
            dict(provenance), allow_unicode=True, sort_keys=False, default_flow_style=None
        ),
        plotly=packaged_file("plotly", "package_data/plotly.min.js").read_text(encoding="utf-8"),
        script="\n".join((_ASSETS / name).read_text(encoding="utf-8") for name in _SCRIPTS),
    )
    with path.open("w", encoding="utf-8", newline="") as file:
        file.writelines(pieces)
