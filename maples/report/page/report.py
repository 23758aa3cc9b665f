"""Writes the page, with its pictures, style and scripts inside it."""

import base64
import struct
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any
from urllib.parse import urlencode

import yaml

from maples.report.country import CountryReport
from maples.report.page.templates import environment
from maples.report.section import Cell, Interactive, Link, Section

_ASSETS = Path(__file__).parent / "assets"


@dataclass(frozen=True)
class _Embedded:
    address: str
    width: int
    height: int
    """Known beforehand, so that nothing moves when the picture has loaded."""


def _embedded(png: Path) -> _Embedded:
    content = png.read_bytes()
    width, height = struct.unpack(">II", content[16:24])
    return _Embedded("data:image/png;base64," + base64.b64encode(content).decode(), width, height)


def _address(countries: Mapping[str, CountryReport], overall: Mapping[str, Section], cell: Cell) -> str:
    """Where a cell leads, or nothing if it is no link or the page lacks its target."""
    if not isinstance(cell, Link) or cell.country not in countries:
        return ""
    own = countries[cell.country].sections.get(cell.section)
    if cell.section not in overall and not (own and own.on_page):
        return ""
    return "#" + urlencode({"country": cell.country, "section": cell.section, **cell.place})


def write_page(
    overall: Mapping[str, Section],
    countries: Sequence[CountryReport],
    provenance: Mapping[str, Any],
    path: Path,
) -> None:
    """`overall` are the sections across all countries, by name. One country's own are shown at a time."""
    jinja = environment(_ASSETS)
    jinja.filters["embedded"] = _embedded
    jinja.filters["kind"] = lambda part: type(part).__name__
    jinja.filters["address"] = partial(_address, {country.key: country for country in countries}, overall)
    pieces = jinja.get_template("page.html").generate(
        overall=dict(sorted(overall.items(), key=lambda named: not named[1].opening)),
        interactive=[
            part for each in overall.values() for part in each.parts if isinstance(part, Interactive)
        ],
        countries=countries,
        provenance=yaml.safe_dump(
            dict(provenance), allow_unicode=True, sort_keys=False, default_flow_style=None
        ),
    )
    with path.open("w", encoding="utf-8", newline="") as file:
        file.writelines(pieces)
