import re

import numpy as np
import pandas as pd
import pytest

from maples.analyses.profiles.report.explorer.choices import offered
from maples.analyses.profiles.report.explorer.section import CountryViews, explorer_section
from maples.report.country import CountryReport
from maples.report.page.report import write_page
from maples.report.section import Link, Section, TextTable
from tests.report.reading import LEVELS, MARKUP, PHONE, opened

LABELS = {"real": MARKUP, "italy": "Italy", "wives": "Wives"}


@pytest.fixture(scope="module")
def report(profiles, views, tmp_path_factory):
    path = tmp_path_factory.mktemp("page") / "report.html"
    link = Link("29.1", "italy", "profiles", {"transition": "TR11", "sex": "women", "covariate": "EDU"})
    explorer = explorer_section(
        [
            CountryViews(
                key,
                label,
                [offered(views[of], profiles[of].fit, profiles[of].curves) for of in views if of[0] == key],
            )
            for key, label in LABELS.items()
        ]
    )
    key_figures = Section("Key figures", (TextTable.of_rows("", ["Median"], [[link]], 1),), opening=True)
    countries = [
        CountryReport(key, label, False, {"own": Section("Own", ())}) for key, label in LABELS.items()
    ]
    write_page({"profiles": explorer, "key": key_figures}, countries, {}, path)
    return path


@pytest.fixture
def page(browser, report):
    with opened(browser, report) as page:
        yield page


def ticks(page, kind):
    """Each label of an axis, and its place."""
    place = "x" if kind == "age" else "y"
    found = page.eval_on_selector_all(
        f"#chart .{kind}",
        f"labels => labels.map((label) => [+label.textContent, +label.getAttribute('{place}')])",
    )
    return np.array(found).T


def saved_csv(page):
    with page.expect_download() as download:
        page.click("#download")
    return pd.read_csv(download.value.path())


def test_the_line_lies_where_the_axes_say_on_either_scale(page, profiles):
    expected = profiles["real", "TR11", "women"].table.query("level == 'baseline' and rate > 0.002")
    for scale, straight in (("linear", np.asarray), ("log", np.log)):
        page.check(f"[name=scale][value={scale}]")
        x, y = np.array(re.findall(r"[ML](\S+) ([^ML]+)", page.get_attribute("#chart .line", "d")), float).T
        (ages, across), (values, up) = ticks(page, "age"), ticks(page, "value")
        drawn_ages = np.polyval(np.polyfit(across, ages, 1), x).round()
        heights = np.polyval(np.polyfit(straight(values), up - 4, 1), straight(expected["rate"]))
        assert y[np.isin(drawn_ages, expected["age"])] == pytest.approx(heights, abs=0.2)


def test_a_flattened_tail_has_no_band(page, profiles):
    rows = profiles["real", "TR11", "women"].table.query("level == 'baseline'")
    x = np.array(re.findall(r"[ML](\S+) ", page.get_attribute("#chart .band", "d")), float)
    ages, across = ticks(page, "age")
    drawn_ages = np.polyval(np.polyfit(across, ages, 1), x).round()
    assert rows["flattened"].any()
    assert set(drawn_ages) == set(rows.loc[~rows["flattened"], "age"])


def test_long_values_keep_clear_of_the_axis_title(page):
    page.check("[name=scale][value=log]")
    lefts = page.eval_on_selector_all(
        "#chart .value", "all => all.map((t) => t.getBoundingClientRect().left)"
    )
    title_right = page.eval_on_selector("#chart text[transform]", "t => t.getBoundingClientRect().right")
    assert ticks(page, "value")[0].min() < 0.001
    assert min(lefts) > title_right


def test_levels_with_bands_raw_rates_and_cases(page, profiles):
    page.select_option("[name=covariate]", "COHORT")
    table = profiles["real", "TR11", "women"].table.query("covariate == 'COHORT'")
    assert (
        page.locator("#chart .band").count()
        == page.locator("#chart .raw").count()
        == table["level"].nunique()
    )
    saved = saved_csv(page).query("covariate == 'COHORT'")
    numbers = ["age", "rate", "lower", "upper", "raw_rate", "cases"]
    assert saved[numbers].to_numpy() == pytest.approx(table[numbers].to_numpy(float), rel=1e-6, nan_ok=True)
    page.click("#values summary")
    page.wait_for_selector("#values-table th:has-text(': cases')")


def test_overlay_and_download(page, profiles):
    assert page.is_hidden("#synthetic")
    page.check("[name=others][value=italy]")
    page.check("[name=sexes]")
    assert page.locator("#chart .line").count() == 3
    assert page.is_visible("#synthetic")
    assert "The survey has no men." in page.inner_text("#gaps")
    assert "Italy (synthetic), men, 20-year window" in page.inner_text("#key")
    assert "women, 1981–2000" in page.inner_text("#key")
    for key, rows in saved_csv(page).groupby(["country", "transition", "sex"]):
        expected = profiles[key].table.query("level == 'baseline'")
        assert list(rows["rate"]) == pytest.approx(list(expected["rate"]), rel=1e-6)


def test_the_address_keeps_the_selection_and_text_stays_text(page):
    page.select_option("[name=covariate]", "REGION")
    page.check("#risks")
    page.check("[name=scale][value=log]")
    page.reload()
    page.wait_for_selector("#chart >> text=Relative risk (log scale)")
    assert page.locator("#chart .line").count() == 3
    page.hover("#chart")
    assert all(level in page.inner_text(part) for level in LEVELS for part in ("#key", "#readout", "#fit"))
    assert MARKUP in page.inner_text("#grid")
    assert "'=1+1" in set(saved_csv(page)["level"])


def test_what_is_absent_takes_a_line_and_no_cell(page, views):
    assert [text.split()[0] for text in page.locator("#grid thead th").all_inner_texts()] == ["TR5", "TR11"]
    assert page.locator("#grid tbody tr").count() == 3
    assert "Not collected: first births for men; separations of first unions for women." in page.inner_text(
        "#absent"
    )
    page.select_option("[name=country]", "wives")
    cause = views["wives", "TR1", "women"]["notes"][0]
    assert all(cause in page.inner_text(part) for part in ("#absent", "#gaps"))
    assert page.inner_text("#country h2") == "Own: Wives"


def test_zoom_and_move_by_mouse(page):
    page.locator("#chart").scroll_into_view_if_needed()
    box, (ages, across) = page.locator("#chart").bounding_box(), ticks(page, "age")

    def drag(start, end, height):
        page.mouse.move(box["x"] + start, box["y"] + height)
        page.mouse.down()
        page.mouse.move(box["x"] + end, box["y"] + height)
        page.mouse.up()

    drag(across[1] - 2, across[2] + 2, 100)
    zoomed = ticks(page, "age")[0]
    assert list(zoomed[[0, -1]]) == list(ages[1:3])
    drag(600, 200, box["height"] - 20)
    assert ticks(page, "age")[0][0] > zoomed[0]
    page.dblclick("#chart")
    assert list(ticks(page, "age")[0]) == list(ages)


def test_by_keyboard_on_a_phone(browser, report, profiles):
    with opened(browser, report, viewport=PHONE, has_touch=True) as page:

        def press(*keys):
            for key in keys:
                page.keyboard.press(key)

        page.focus("#grid a[tabindex='0']")
        press("ArrowDown", "Enter")
        page.wait_for_selector("#subtitle:has-text('Italy (synthetic), men')")

        page.focus(".opening a")
        press("Enter")
        page.wait_for_selector("#subtitle:has-text('women, 20-year window. Education')")
        chart = page.locator("#chart").bounding_box()
        assert 0 < chart["y"] < PHONE["height"] - chart["height"]
        assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]

        press("Tab", *["ArrowRight"] * 11)
        assert f"Age 25\nBaseline: {profiles['italy', 'TR11', 'women'].rate(25):.4g}" in page.inner_text(
            "#readout"
        )
        press("+", "+")
        assert ticks(page, "age")[0].max() < 40
        press("Escape")
        assert ticks(page, "age")[0].max() > 70
        page.tap("#chart")
        assert page.inner_text("#readout").startswith("Age ")
