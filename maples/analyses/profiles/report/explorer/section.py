"""The profiles of all countries as one interactive section."""

import base64
import gzip
import json
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from urllib.parse import urlencode

from maples.analyses.profiles.report import absent, wording
from maples.analyses.profiles.report.explorer.choices import OfferedView
from maples.analyses.profiles.report.view import ProfileView
from maples.report import palette
from maples.report.page.report import environment
from maples.report.section import Interactive, Section

_ASSETS = Path(__file__).parent / "assets"
# Each uses those before it.
_SCRIPTS = (
    "selection.js",
    "curves.js",
    "notices.js",
    "axes.js",
    "chart.js",
    "saving.js",
    "gestures.js",
    "explorer.js",
)


@dataclass(frozen=True)
class CountryViews:
    key: str
    label: str
    views: Sequence[OfferedView]

    @property
    def synthetic(self) -> bool:
        return any(view["synthetic"] for view in self.views)


@dataclass(frozen=True)
class _GridCell:
    number: int
    address: str
    status: str
    wl: int
    text: str
    about: str


Numbered = Sequence[tuple[CountryViews, OfferedView]]
"""Every profile. The scripts know one by its place here."""


def _place(country: CountryViews, view: ProfileView) -> dict[str, str | int]:
    return {"country": country.key, "transition": view["transition"], "sex": view["sex"], "wl": view["wl"]}


def _grid_cell(number: int, country: CountryViews, view: ProfileView) -> _GridCell:
    # Not rounded up where events are too few: 29.6 must not read as the 30 that were needed.
    text = f"{view['events']:,.0f}" if view["status"] == "ok" else f"({view['events'] // 1:,.0f})"
    name = f"{country.label} (synthetic)" if country.synthetic else country.label
    about = (
        f"{name}, {view['transition']}, {view['sex']}, {view['window']}: "
        f"{wording.STATUS[view['status']]}, {wording.counted(view, decimals=1)}"
    )
    address = urlencode({**_place(country, view), "section": "profiles"})
    return _GridCell(number, address, view["status"], view["wl"], text, about)


def _grid(profiles: Numbered) -> dict[str, dict[str, dict[str, list[_GridCell]]]]:
    """By country, sex and transition, a cell for each window. What was not collected has none."""
    grid: dict[str, dict[str, dict[str, list[_GridCell]]]] = {country.key: {} for country, _ in profiles}
    for number, (country, view) in enumerate(profiles):
        if not absent.is_absent(view):
            row = grid[country.key].setdefault(view["sex"], {})
            row.setdefault(view["transition"], []).append(_grid_cell(number, country, view))
    return {key: dict(sorted(rows.items())) for key, rows in grid.items()}


def _columns(profiles: Numbered) -> dict[str, str]:
    """The grid's transitions and their labels. A name that countries define differently gets no label."""
    labels: dict[str, set[str]] = {}
    for _, view in profiles:
        if not absent.is_absent(view):
            labels.setdefault(view["transition"], set()).add(view["label"])
    return {
        name: min(labels[name]) if len(labels[name]) == 1 and name not in labels[name] else ""
        for name in sorted(labels, key=wording.transition_order)
    }


def _covariates(profiles: Numbered) -> list[dict[str, Any]]:
    """Of all profiles together, so that a choice can be named and matched where a profile lacks it."""
    labels: dict[str, str] = {}
    level_labels: dict[str, dict[str, str]] = defaultdict(dict)
    members: dict[tuple[str, str], set[str]] = defaultdict(set)
    for _, view in profiles:
        smooth = view["smooth"]["covariates"] if view["smooth"] else []
        of_both_models: list[Any] = [*smooth, *view["covariates"]]
        for covariate in of_both_models:
            name = covariate["name"]
            labels.setdefault(name, covariate["label"])
            level_labels[name] |= {level["name"]: level["label"] for level in covariate["levels"]}
            for finest, label, group in covariate["members"]:
                level_labels[name].setdefault(finest, label)
                members[name, finest].add(finest)
                members[name, group].add(finest)
    return [
        {
            "name": name,
            "label": label,
            "levels": [
                {"name": level, "label": words, "members": sorted(members[name, level])}
                for level, words in level_labels[name].items()
            ],
        }
        for name, label in labels.items()
    ]


def _index(countries: Sequence[CountryViews], profiles: Numbered) -> dict[str, Any]:
    """What the scripts need before they open any profile."""
    return {
        "countries": [
            {"key": each.key, "label": each.label, "synthetic": each.synthetic} for each in countries
        ],
        "profiles": [
            {
                "number": number,
                **_place(country, view),
                "title": wording.title(view["transition"], view["label"]),
                "window": view["window"],
                "status": view["status"],
                "clock": view["clock"],
            }
            for number, (country, view) in enumerate(profiles)
        ],
        "covariates": _covariates(profiles),
        "axes": wording.AXES,
        "palette": {
            "colours": palette.COLOURS,
            "greys": palette.GREYS,
            "dashes": palette.DASHES,
            "ink": palette.INK,
        },
    }


def _packed(profiles: Numbered) -> str:
    """A line of JSON for each view, compressed to a quarter."""
    lines = "\n".join(json.dumps(view, separators=(",", ":")) for _, view in profiles)
    return base64.b64encode(gzip.compress(lines.encode(), compresslevel=6, mtime=0)).decode()


def explorer_section(countries: Sequence[CountryViews]) -> Section:
    profiles = [(country, view) for country in countries for view in country.views]
    clocks = {view["clock"] for _, view in profiles}
    html = (
        environment(_ASSETS)
        .get_template("explorer.html")
        .render(
            countries=[country for country in countries if country.views],
            columns=_columns(profiles),
            grid=_grid(profiles),
            index=_index(countries, profiles),
            views=_packed(profiles),
            not_collected=absent.not_collected,
            not_estimated=absent.not_estimated,
            how_to_read=wording.how_to_read({"smooth", *(view["model"] for _, view in profiles)}, clocks),
            adjusted=wording.ADJUSTED,
            synthetic=palette.SYNTHETIC,
        )
    )
    style, *scripts = ((_ASSETS / name).read_text(encoding="utf-8") for name in ("explorer.css", *_SCRIPTS))
    return Section(wording.section_title(clocks), (Interactive(html, style, "\n".join(scripts)),))
