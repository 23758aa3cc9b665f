"""Writes the page, with its pictures, style and scripts inside it."""

from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any
from urllib.parse import urlencode

import jinja2
import yaml

from maples.report.country import SURVEY, CountryReport
from maples.report.page.pictures import embedded
from maples.report.section import Cell, Interactive, Link, Section

_ASSETS = Path(__file__).parent / "assets"


def environment(folder: Path) -> jinja2.Environment:
    """Jinja, set up so that any text stays text."""
    jinja = jinja2.Environment(
        loader=jinja2.FileSystemLoader(folder),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
        undefined=jinja2.StrictUndefined,
    )
    jinja.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "ensure_ascii": False}
    return jinja


def _in_slots(country: CountryReport, across: Sequence[str]) -> list[dict[str, Section]]:
    """A country's sections before each of those `across` the countries, and after the last.

    One of these takes the place that its name has among the country's own. How good the data are comes last.
    """
    slots: list[dict[str, Section]] = [{} for _ in range(len(across) + 1)]
    names = sorted(country.sections, key=lambda name: (country.sections[name].closing, name == SURVEY))
    for place, name in enumerate(names):
        if country.sections[name].on_page:
            later = [across.index(each) for each in names[place + 1 :] if each in across]
            slots[min(later, default=-1)][name] = country.sections[name]
    return slots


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
    jinja.filters["embedded"] = embedded
    jinja.filters["kind"] = lambda part: type(part).__name__
    jinja.filters["address"] = partial(_address, {country.key: country for country in countries}, overall)
    across = {name: section for name, section in overall.items() if not section.opening}
    pieces = jinja.get_template("page.html").generate(
        opening={name: section for name, section in overall.items() if section.opening},
        across=across,
        slots=[_in_slots(country, list(across)) for country in countries],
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
