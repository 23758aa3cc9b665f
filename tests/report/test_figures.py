"""The style, layout and files that all plots share."""

import matplotlib
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.colors import to_hex
from matplotlib.figure import Figure
from PIL import Image
from pypdf import PdfReader

from maples.job import Job
from maples.report import saving
from maples.report.layout import Titles, arrange, log_ticks, new_figure, notice
from maples.report.palette import COLOURS, SYNTHETIC
from maples.report.saving import save_figure, save_notice, save_plot
from maples.report.style import PlotStyle, colour, line_style, styled, using
from tests.report.reading import assert_nothing_is_hidden, words_of

JOURNAL = {
    "figure.figsize": "3.5, 2.5",
    "font.family": "serif",
    "font.size": "7",
    "lines.linewidth": "3",
    "axes.prop_cycle": "cycler(color=['ff0000', '0000ff'])",
    "savefig.dpi": "200",
    "text.parse_math": "True",
    "figure.constrained_layout.use": "True",
}


@styled
def plot(label="Côte $x^$"):
    figure, (axes,) = new_figure(1)
    (line,) = axes.plot([0, 2], [1, 1], **line_style(0))
    axes.fill_between([0, 1], 1.5, 2, color="#9c9c9c", alpha=0.08, linewidth=0)
    axes.set(xlabel="Age", ylabel="Rate", ylim=(0, 2))
    return arrange(figure, Titles("The title", True, "Under it"), [[axes]], key=[(label, line)])


def colour_at(png, figure, x, y):
    picture = Image.open(png).convert("RGB")
    across, up = (figure.axes[0].transData - figure.transFigure).transform((x, y))
    return picture.getpixel((round(across * picture.width), round((1 - up) * picture.height)))


def job_in(folder, *formats):
    folder.mkdir(exist_ok=True)
    plots = {"style": {}, "titles": True, "formats": ["png", "pdf", *formats]}
    return Job(
        {}, {f"plot_{kind}": folder / f"plot.{kind}" for kind in plots["formats"]}, {"plots": plots}, {}
    )


def test_a_style_sheet_takes_effect_in_the_files(tmp_path):
    with using(PlotStyle(JOURNAL, titles=False)):
        figure = plot()
    save_figure(figure, png := tmp_path / "plot.png", pdf := tmp_path / "plot.pdf")
    assert Image.open(png).size == pytest.approx((700, 500), abs=1)
    assert colour_at(png, figure, 1, 1) == pytest.approx((255, 0, 0), abs=4)
    assert colour_at(png, figure, 0.5, 1.75) == pytest.approx((247, 247, 247), abs=3)
    assert colour_at(png, figure, 1.5, 1.75) == (255, 255, 255)
    assert (figure.axes[0].lines[0].get_linewidth(), figure.axes[0].xaxis.label.get_size()) == (3, 7)
    (page,) = PdfReader(pdf).pages
    assert all(
        "DejaVuSerif" in font.get_object()["/BaseFont"] for font in page["/Resources"]["/Font"].values()
    )
    assert all(words in words_of(figure) for words in (SYNTHETIC, "Côte $x^$"))
    assert not any(words in words_of(figure) for words in ("The title", "Under it"))
    assert_nothing_is_hidden(figure)


def test_the_callers_settings_neither_count_nor_change():
    with matplotlib.rc_context({"lines.linewidth": 9, "axes.grid": True}):
        before = matplotlib.rcParams.copy()
        assert plot().axes[0].lines[0].get_linewidth() == 1.4
        assert dict.items(matplotlib.rcParams) == dict.items(before)


def test_the_page_and_the_plots_have_the_same_colours():
    assert [to_hex(styled(colour)(number)).upper() for number in range(len(COLOURS))] == list(COLOURS)


def test_files_are_the_same_whatever_was_drawn_before(tmp_path):
    for name, label in (("first", "Côte"), ("other", "日本 →"), ("again", "Côte")):
        save_plot(job_in(tmp_path / name, "svg", "eps", "tif", "jpg"), "plot", plot, label)
    first, again = (
        {file.name: file.read_bytes() for file in (tmp_path / name).iterdir()} for name in ("first", "again")
    )
    assert len(first) == 6
    assert first == again
    assert b"CreationDate" not in first["plot.eps"] + first["plot.pdf"]


def test_a_figure_is_drawn_once_for_its_png_and_pdf(tmp_path):
    figure, draws = plot(), []
    figure.canvas.mpl_connect("draw_event", draws.append)
    save_figure(figure, tmp_path / "plot.png", tmp_path / "plot.pdf")
    assert len(draws) == 1


def test_a_notice_is_made_once(tmp_path, monkeypatch):
    made = []
    monkeypatch.setattr(saving, "notice", lambda *words: made.append(words) or notice(*words))
    for name, synthetic in (("a", False), ("b", False), ("c", True)):
        save_notice(job_in(tmp_path / name), "plot", f"Nothing in {tmp_path.name}.", synthetic)
    assert len(made) == 2
    labelled = [
        "Synthetic" in PdfReader(tmp_path / name / "plot.pdf").pages[0].extract_text() for name in "abc"
    ]
    assert labelled == [False, False, True]


def test_a_format_that_is_no_longer_asked_for_is_removed_if_maples_wrote_it(tmp_path):
    save_notice(job_in(tmp_path, "svg", "eps", "tif", "jpg"), "plot", "Before.", False)
    (tmp_path / "plot.tiff").write_text("The user's own")
    save_notice(job_in(tmp_path), "plot", "After.", False)
    assert {file.suffix for file in tmp_path.iterdir()} == {".png", ".pdf", ".tiff"}


def test_a_colour_scale_keeps_its_shades_in_the_picture(tmp_path):
    figure, values = Figure(figsize=(7, 1), dpi=150), np.linspace(0, 1, 100)
    mesh = figure.add_axes((0, 0, 1, 1), frameon=False).pcolormesh([values], cmap="RdBu_r")
    save_figure(figure, tmp_path / "plot.png")
    row = np.array(Image.open(tmp_path / "plot.png").convert("RGB"))[70]
    drawn = row[((np.arange(100) + 0.5) * len(row) / 100).astype(int)]
    assert np.abs(drawn - 255 * mesh.to_rgba(values)[:, :3]).max() <= 1


@given(low=st.floats(1e-6, 1e3), ratio=st.floats(1.1, 1e9))
def test_ticks_are_few_and_within_the_range(low, ratio):
    ticks = log_ticks(low, low * ratio)
    assert 1 <= len(ticks) <= 5
    assert low * (1 - 1e-9) <= min(ticks) <= max(ticks) <= low * ratio * (1 + 1e-9)
