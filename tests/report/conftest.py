import pytest
from matplotlib.figure import Figure

from maples.report.saving import save_figure


@pytest.fixture
def picture(tmp_path):
    """Makes a picture of some height in inches, with words at its top and its foot."""

    def make(height):
        png, figure = tmp_path / f"picture{height}.png", Figure(figsize=(7, height))
        figure.text(0.15, 1 - 0.2 / height, "Top of the picture", size=8)
        figure.text(0.15, 0.1 / height, "Its foot", size=20)
        save_figure(figure, png, png.with_suffix(".pdf"))
        return png

    return make
