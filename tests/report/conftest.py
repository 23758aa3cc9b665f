import pytest

from maples.report.sheet.files import save_sheet
from maples.report.sheet.sheet import Lettering, Sheet


@pytest.fixture
def picture(tmp_path):
    """Makes a picture of some height in inches, with words at its top and its foot."""

    def make(height):
        png = tmp_path / f"picture{height}.png"
        texts = [Lettering("Top of the picture", 1, 0.2), Lettering("Its foot", 1, height - 0.1, 20)]
        save_sheet(Sheet(height, texts), png, png.with_suffix(".pdf"))
        return png

    return make
