import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image

from maples.report.raster import DPI
from maples.report.sheet.files import save_sheet
from maples.report.sheet.sheet import Dots, Lettering, Panel, Ribbon, Scale, Sheet, Stroke
from maples.report.sheet.ticks import linear_ticks, log_ticks
from maples.report.sheet_figure import as_figure

RED, BLUE, WHITE = (255, 0, 0), (0, 0, 255), (255, 255, 255)


def by_reportlab(sheet, png):
    save_sheet(sheet, png, png.with_suffix(".pdf"))


def by_matplotlib(sheet, png):
    as_figure(sheet).savefig(png)


@pytest.mark.parametrize("draw", [by_reportlab, by_matplotlib])
def test_marks_are_where_their_values_say(tmp_path, draw):
    """The panel is 4 by 2 inches: an inch is one unit of x, and a factor of ten in y."""
    x = np.arange(5.0)
    marks = [
        Stroke(x, np.array([10, 10, np.nan, 10, 10]), "#ff0000", width=4),
        Dots(np.array([2.0, 3.0]), np.array([10**0.5, 10**2.2]), "#0000ff", size=8),
        Ribbon(x[:2], np.full(2, 50.0), np.full(2, 1e4), "#9c9c9c", 0.08),
    ]
    panel = Panel(1, 0.5, 4, 2, Scale(0, 4, [0, 4]), Scale(1, 100, [1, 100], log=True), marks)
    draw(Sheet(3, [Lettering("Title", 6, 0.2)], [panel]), tmp_path / "plot.png")
    picture = Image.open(tmp_path / "plot.png").convert("RGB")

    def colour_at(x, log_y):
        return picture.getpixel((round((1 + x) * DPI), round((2.5 - log_y) * DPI)))

    assert colour_at(0.5, 1) == colour_at(3.5, 1) == pytest.approx(RED, abs=4)
    assert colour_at(2, 0.5) == pytest.approx(BLUE, abs=4)
    assert colour_at(0.5, 1.9) == pytest.approx((247, 247, 247), abs=3)
    in_the_gap, dot_above_the_panel, ribbon_above_the_panel = (2, 1), (3, 2.2), (0.5, 2.2)
    assert {colour_at(*place) for place in (in_the_gap, dot_above_the_panel, ribbon_above_the_panel)} == {
        WHITE
    }


def test_files_are_the_same_whatever_was_drawn_before(tmp_path):
    for name, text in (("first", "Côte"), ("other", "日本 →"), ("again", "Côte")):
        by_reportlab(Sheet(1, [Lettering(text, 1, 0.5)]), tmp_path / f"{name}.png")
    for suffix in ("png", "pdf"):
        assert (tmp_path / f"first.{suffix}").read_bytes() == (tmp_path / f"again.{suffix}").read_bytes()


@given(low=st.floats(1e-6, 1e3), ratio=st.floats(1.1, 1e9))
def test_ticks_are_few_and_within_the_range(low, ratio):
    high = low * ratio
    for ticks in (linear_ticks(low, high, 5), log_ticks(low, high)):
        assert 1 <= len(ticks) <= 6
        assert low * (1 - 1e-9) <= min(ticks) <= max(ticks) <= high * (1 + 1e-9)
