import base64
import io

import numpy as np
import pytest
from matplotlib.figure import Figure
from PIL import Image

from maples.report.country import CountryReport
from maples.report.page.pictures import embedded
from maples.report.page.report import write_page
from maples.report.saving import save_figure
from maples.report.section import Bullets, Link, Picture, Section, TextTable
from tests.report.reading import MARKUP, PHONE, chromium, opened


@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        yield browser


@pytest.fixture
def report(tmp_path, picture):
    def country(key, label):
        sections = {
            "print": Section("Only in print", (), on_page=False),
            "long": Section("Long", ("Words.",) * 60),
            "fertility": Section("Fertility", (f"Births in {key}.", Bullets(MARKUP, [MARKUP]))),
        }
        return CountryReport(key, label, False, sections)

    cells = [Link("4.7", "b c", "fertility"), Link("1.2", "a", "print"), Link("1.3", "z", "fertility")]
    key_figures = (
        TextTable.of_rows("", [MARKUP, "B", "C"], [cells], 1),
        Picture(MARKUP, picture(3)),
        TextTable.of_rows("", [""], [["Next"]], 1),
    )
    overall = {
        "other": Section("Other", ("Words.",)),
        "key": Section("Key figures", key_figures, opening=True),
    }
    write_page(
        overall, [country("a", "A"), country("b c", MARKUP)], {"label": MARKUP}, tmp_path / "report.html"
    )
    return tmp_path / "report.html"


def test_the_opening_section_is_the_first_screen_and_text_stays_text(browser, report):
    with opened(browser, report, viewport={"width": 1280, "height": 720}) as page:
        assert page.locator("#contents a").all_inner_texts() == ["Key figures", "Other", "Long", "Fertility"]
        picture = page.locator(".opening img").bounding_box()
        assert picture["y"] + picture["height"] < 720
        assert page.locator("text=Next").bounding_box()["y"] > picture["y"] + picture["height"]
        assert page.inner_text(".opening th") == page.get_attribute(".opening img", "alt") == MARKUP
        assert page.locator(".opening a").all_inner_texts() == ["4.7"]
        page.select_option("#country-choice", "b c")
        page.wait_for_selector("text=Births in b c.")
        assert page.inner_text("[data-name=fertility]").count(MARKUP) == 3


def test_a_link_leads_to_its_country_and_section_by_keyboard_on_a_phone(browser, report):
    with opened(browser, report, viewport=PHONE) as page:
        assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]
        for _ in range(2):  # the second time, the address does not change
            page.focus(".opening a")
            page.keyboard.press("Enter")
            page.wait_for_function(
                "() => document.activeElement.textContent.startsWith('Fertility: </script>')"
            )
            assert 0 <= page.locator("[data-name=fertility] h2").bounding_box()["y"] < PHONE["height"]
        page.click("#contents >> text=Long")
        assert page.url.endswith("#country=b+c&section=long")
        page.reload()
        page.wait_for_selector("text=Births in b c.")


def test_a_pictures_letters_can_be_read_on_a_phone_and_a_tap_shows_it_whole(browser, report):
    with opened(browser, report, viewport=PHONE) as page:
        inches, points = 7, 7
        assert page.locator("img").bounding_box()["width"] / inches * points / 72 >= 10
        page.click(".picture")
        assert page.locator("img").bounding_box()["width"] < PHONE["width"]


def test_an_embedded_picture_is_lighter_and_keeps_a_narrow_pale_band(tmp_path):
    figure = Figure(figsize=(4, 3))
    figure.subplots().fill_between([0.5, 0.505], 0, 1, color="#CC79A7", alpha=0.12, linewidth=0)
    figure.axes[0].set(xlim=(0, 1), title="Some words")
    save_figure(figure, png := tmp_path / "band.png")
    content = base64.b64decode(embedded(png).address.split(",")[1])
    before, after = (np.array(Image.open(file).convert("RGB"), int) for file in (png, io.BytesIO(content)))
    assert len(content) < 0.75 * png.stat().st_size
    assert np.abs(after - before).max() <= 28
    assert ((after == 255).all(axis=2) == (before == 255).all(axis=2)).all()
