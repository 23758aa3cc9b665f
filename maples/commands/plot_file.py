"""The flag `--plot FILE`."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from maples.commands.choice import SurveyChoice
from maples.errors import MaplesError
from maples.notes.labels import using_labels

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_FORMATS = (".png", ".pdf", ".svg", ".eps", ".jpg", ".jpeg", ".tif", ".tiff")


def check_plot_file(path: Path | None) -> None:
    """To be called first, so that a wrong name is refused before the survey is read."""
    if path and path.suffix.lower() not in _FORMATS:
        raise MaplesError(f"--plot {path}: end the name in one of {', '.join(_FORMATS)}.")


def write_plot(choice: SurveyChoice, draw: Callable[[], "Figure"], path: Path) -> None:
    """Draw the plot as the `plots` and `labels` of the command's config say, if it has one."""
    from maples.report.saving import save_figure  # matplotlib is slow to load
    from maples.report.style import PlotStyle, using

    plots, country = choice.plots(), choice.one_country()
    style = PlotStyle(plots["style"], plots["titles"]) if plots else PlotStyle()
    with using(style), using_labels(country.labels if country else {}):
        figure = draw()
    path.parent.mkdir(parents=True, exist_ok=True)
    save_figure(figure, path)
