"""The flag `--plot FILE`."""

from pathlib import Path
from typing import TYPE_CHECKING

from maples.errors import MaplesError

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_FORMATS = (".png", ".pdf", ".svg", ".eps", ".jpg", ".jpeg", ".tif", ".tiff")


def check_plot_file(path: Path | None) -> None:
    """To be called first, so that a wrong name is refused before the survey is read."""
    if path and path.suffix.lower() not in _FORMATS:
        raise MaplesError(f"--plot {path}: end the name in one of {', '.join(_FORMATS)}.")


def write_plot(figure: "Figure", path: Path) -> None:
    from maples.report.saving import save_figure  # matplotlib is slow to load

    path.parent.mkdir(parents=True, exist_ok=True)
    save_figure(figure, path)
