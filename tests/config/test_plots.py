import pytest

from maples.config.load import load_config
from maples.errors import MaplesError


def plots_of(folder, plots, sheet=None):
    if sheet is not None:
        (folder / "journal.mplstyle").write_bytes(sheet if isinstance(sheet, bytes) else sheet.encode())
    (folder / "config.yaml").write_text(f"plots: {plots}\ncountries: {{a: {{synthetic: {{rates: italy}}}}}}")
    return load_config(folder / "config.yaml").plots


def test_the_sheet_lies_beside_the_config_and_its_settings_are_what_rules_compare(tmp_path):
    sheet = '# For a journal\nfont.size: 7  # points\ntext.color: "#112233"\nfont.family: Absent, serif\n'
    assert plots_of(tmp_path, "{style: journal.mplstyle, formats: [svg, pdf], titles: false}", sheet) == {
        "style": {"font.size": "7", "text.color": "#112233", "font.family": "Absent, serif"},
        "formats": ["png", "pdf", "svg"],
        "titles": False,
    }
    assert plots_of(tmp_path, "") == {"style": {}, "formats": ["png", "pdf"], "titles": True}


@pytest.mark.parametrize(
    ("sheet", "message"),
    [
        (None, "journal.mplstyle cannot be read"),
        (b"font.family: Caf\xe9", "UTF-8"),
        ("\nfont.sise: 7", "line 2.*Did you mean 'font.size'"),
        ("font.size 7", "name: value"),
        ("lines.linewidth: thick", "'thick' will not do for lines.linewidth"),
        ("text.color: #112233", "without its #"),
        ("figure.figsize: 85, 60", "inches"),
        ("savefig.dpi: 0", "dots per inch"),
        ("text.usetex: True", "LaTeX"),
        ("font.family: serif\nfont.serif: Absent", "the font Absent"),
        ("font.sans-serif: Absent", "the font Absent"),
    ],
)
def test_a_bad_sheet_is_refused(tmp_path, sheet, message):
    with pytest.raises(MaplesError, match=f"plots.style: .*{message}"):
        plots_of(tmp_path, "{style: journal.mplstyle}", sheet)


@pytest.mark.parametrize(
    ("plots", "message"),
    [("{formats: [svgg]}", "formats.*'svg'"), ("{formats: svg}", "a list"), ("{title: false}", "'titles'")],
)
def test_a_bad_key_is_refused(tmp_path, plots, message):
    with pytest.raises(MaplesError, match=message):
        plots_of(tmp_path, plots)
