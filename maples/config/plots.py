"""The config's `plots`: a style sheet, further formats, and whether plots have titles."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from maples.config.config import PlotSettings
from maples.errors import MaplesError, suggest
from maples.names import local_path

_ALWAYS = ("png", "pdf")
_BEFORE_COMMENT = re.compile(r'(?:"[^"]*"|[^#])*')
_INCHES, _DPI = (2, 30), (50, 1200)


def read_plot_settings(written: Mapping[str, Any] | None, folder: Path) -> PlotSettings:
    """`written` fits the schema. The path of the style sheet starts at `folder`."""
    given = written or {}
    return {
        "style": _read_style_sheet(local_path(given["style"], folder)) if given.get("style") else {},
        "formats": [*_ALWAYS, *sorted(set(given.get("formats") or ()) - set(_ALWAYS))],
        "titles": given.get("titles", True),
    }


def _read_style_sheet(path: Path) -> dict[str, str]:
    """matplotlib's own reader skips a wrong line with a warning, and a journal's rule would be missed."""
    try:
        lines = path.read_text(encoding="utf-8-sig").splitlines()
    except OSError as error:
        raise MaplesError(
            f"plots.style: {path} cannot be read: {error.strerror}. Give the path of a matplotlib style "
            "sheet, starting from the config's folder."
        ) from None
    except ValueError:
        raise MaplesError(f"plots.style: {path} is not text in UTF-8. Save it in that encoding.") from None

    settings = {}
    for number, line in enumerate(lines, start=1):
        if content := _BEFORE_COMMENT.findall(line)[0].strip():
            try:
                name, value = _setting(content)
            except MaplesError as error:
                raise MaplesError(f"plots.style: {path}, line {number}: {error}") from None
            settings[name] = value
    _check_font(settings, path)
    return settings


def _setting(line: str) -> tuple[str, str]:
    import matplotlib  # It is slow to load, and most configs have no style sheet.

    name, colon, value = (part.strip() for part in line.partition(":"))
    if not colon:
        raise MaplesError("write each setting as `name: value`, such as `font.size: 9`.")
    if name not in matplotlib.rcParamsDefault:
        raise MaplesError(f"matplotlib has no setting '{name}'. {suggest(name, matplotlib.rcParamsDefault)}")
    if value.startswith('"') and value.endswith('"'):
        value = value[1:-1]
    try:
        parsed: Any = matplotlib.RcParams.validate[name](value)
    except (ValueError, TypeError, RuntimeError) as error:
        hint = " Write a colour without its #, which starts a comment." if "color" in name else ""
        raise MaplesError(f"'{value}' will not do for {name} ({error}).{hint}") from None
    if name == "text.usetex" and parsed:
        raise MaplesError(
            "maples does not set text with LaTeX, which would misread labels. Remove this line."
        )
    if name == "figure.figsize" and not (
        _INCHES[0] <= parsed[0] <= _INCHES[1] and 0 < parsed[1] <= _INCHES[1]
    ):
        raise MaplesError("give the size in inches, with a width from {} to {}.".format(*_INCHES))
    if name in ("savefig.dpi", "figure.dpi") and parsed != "figure" and not _DPI[0] <= parsed <= _DPI[1]:
        raise MaplesError("give from {} to {} dots per inch.".format(*_DPI))
    if name == "font.size" and not 1 <= parsed <= 72:
        raise MaplesError("give the font's size in points, from 1 to 72.")
    return name, value


def _check_font(settings: Mapping[str, str], path: Path) -> None:
    """matplotlib would quietly take its own font in place of one that is missing."""
    if not any(name.startswith("font.") for name in settings):
        return
    import matplotlib
    from matplotlib.font_manager import FontProperties, findfont, font_family_aliases

    fonts: dict[Any, str] = {name: value for name, value in settings.items() if name.startswith("font.")}
    unless_set: dict[Any, str] = {"font.family": "sans-serif", "font.sans-serif": "DejaVu Sans"}
    with matplotlib.rc_context(unless_set | fonts):
        try:
            findfont(FontProperties(), fallback_to_default=False)
        except ValueError:
            families = matplotlib.rcParams["font.family"]
            named = [
                fonts.get(f"font.{each}", each) if each in font_family_aliases else each for each in families
            ]
            raise MaplesError(
                f"plots.style: {path} asks for the font {', '.join(named)}, which matplotlib does not find "
                "on this computer. Install it, or name another after it, such as DejaVu Sans or STIXGeneral."
            ) from None
