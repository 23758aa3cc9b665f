import numpy as np
from PIL import Image

from maples.report.style import blank_figure, save_figure


def test_a_colour_scale_keeps_its_shades_in_the_picture(tmp_path):
    figure, values = blank_figure(), np.linspace(0, 1, 100)
    mesh = figure.add_axes((0, 0, 1, 1)).pcolormesh([values], cmap="RdBu_r")
    save_figure(figure, tmp_path / "plot.png", tmp_path / "plot.pdf")
    row = np.array(Image.open(tmp_path / "plot.png").convert("RGB"))[70]
    drawn = row[((np.arange(100) + 0.5) * len(row) / 100).astype(int)]
    assert np.abs(drawn - 255 * mesh.to_rgba(values)[:, :3]).max() <= 1
