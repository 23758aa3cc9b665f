"""The page draws what the reader asked for, or says why not."""

import pandas as pd
import pytest

from maples import fit_profile, read_survey, synthetic_survey
from maples.analyses.profiles.report.describe import describe
from maples.analyses.profiles.report.explorer.choices import offered
from maples.analyses.profiles.report.explorer.section import CountryViews, explorer_section
from maples.report.country import CountryReport
from maples.report.page.report import write_page
from maples.report.section import Section
from tests.report.reading import PHONE, opened

FIRST_BIRTHS = "transition=TR11&sex=women"


@pytest.fixture(scope="module")
def fitted():
    """Graduates are `apart`; `merged` with the next level; or have no early births, and so are `dropped`."""
    people = synthetic_survey("italy", 3000)
    women = people[people["sex"] == 2].drop(columns="synthetic")
    late, by_id = ~(women["ych1"] - women["ybirth"] < 30), women["id"]
    education = {
        "apart": 1 + by_id % 4,
        "merged": (1 + by_id % 3).mask(late & (by_id % 4 == 0), 4),
        "dropped": (1 + by_id % 2).mask(late & (by_id % 3 == 0), 4),
    }
    surveys = {key: read_survey(women.assign(edu=levels)) for key, levels in education.items()}
    options = {"wl": 20, "nmin": 15, "maxage": 45}
    fitted = {
        (key, "TR11"): fit_profile(survey, "TR11", "women", covariates=["EDU", "LIV"], **options)
        for key, survey in surveys.items()
    }
    no_divorces = women.drop(columns=[name for name in women if "div" in name])
    episodes = [{"start": "marr", "event": "ch1"}]
    define = {"transitions": {"MINE": {"episodes": episodes, "clock": "duration"}}}
    by_age = {"transitions": {"MINE": {"episodes": episodes}}}
    for key, survey, name, more in (
        ("apart", surveys["apart"], "TR2", {"nmin": 5000}),
        ("merged", no_divorces, "TR2", {}),
        ("apart", women, "MINE", {"define": define}),
        ("merged", women, "MINE", {"define": by_age}),
    ):
        fitted[key, name] = fit_profile(survey, name, "women", covariates=[], **options | more)
    return fitted


@pytest.fixture(scope="module")
def report(fitted, tmp_path_factory):
    path, keys = tmp_path_factory.mktemp("page") / "report.html", ("apart", "merged", "dropped")
    views = {of: offered(describe(each), each.fit, each.curves) for of, each in fitted.items()}
    explorer = explorer_section(
        [CountryViews(key, key.title(), [views[of] for of in views if of[0] == key]) for key in keys]
    )

    def sections(number):
        return {
            "quality": Section("Quality", (), closing=True),
            "fertility": Section("Fertility", ("Words.",) * (60 + 20 * number)),
            "survey": Section("Survey", ()),
            "profiles": Section("In print", (), on_page=False),
            "rest": Section("Rest", ("Words.",) * 40),
        }

    countries = [CountryReport(key, key.title(), False, sections(n)) for n, key in enumerate(keys)]
    write_page({"profiles": explorer}, countries, {}, path)
    return path


@pytest.fixture(scope="module")
def window(browser, report):
    with opened(browser, report) as page:
        yield page


@pytest.fixture
def visit(window):
    def go(address):
        window.evaluate(
            """(hash) => {
                history.replaceState(null, "", hash);
                dispatchEvent(new Event("hashchange"));
            }""",
            f"#{address}&section=profiles",
        )
        return window

    return go


def saved(page):
    with page.expect_download() as download:
        page.dispatch_event("#download", "click")
    return download.value.suggested_filename, pd.read_csv(download.value.path())


def lines(page):
    return page.locator("#chart .line").count()


def test_the_smooth_model_stands_in_and_every_country_is_drawn(visit, fitted):
    page = visit(f"country=dropped&{FIRST_BIRTHS}&others=apart&covariate=EDU&level=tertiary")
    assert lines(page) == 2
    assert "Dropped, tertiary (smooth model" in page.inner_text("#key")
    assert "Apart, tertiary (published model" in page.inner_text("#key")
    assert "The published model drops Education" in page.inner_text("#gaps")
    assert page.inner_text("#subtitle").startswith("Dropped and Apart; women")
    name, table = saved(page)
    assert name.startswith("dropped-apart_TR11_wl20_women_EDU_tertiary_rates_")
    assert dict(table.groupby("country")["model"].first()) == {"dropped": "smooth", "apart": "separate"}

    curves = fitted["dropped", "TR11"].curves
    expected, rows = curves.by_level("EDU").query("level == 'tertiary'"), table.query("country == 'dropped'")
    numbers = ["age", "rate", "lower", "upper", "events", "exposure"]
    assert rows[numbers].to_numpy() == pytest.approx(expected[numbers].to_numpy(), rel=6e-4, nan_ok=True)
    page.check("#risks")
    risks = saved(page)[1].query("country == 'dropped'")["relative_risk"]
    assert list(risks) == pytest.approx(list(expected["rate"] / curves.rates()), rel=6e-4)


def test_a_merged_level_is_drawn_under_its_own_name(visit):
    page = visit(f"country=apart&{FIRST_BIRTHS}&others=merged&covariate=EDU&level=tertiary")
    assert "Merged, upper secondary or more" in page.inner_text("#key")
    assert "“tertiary” is merged into “upper secondary or more”" in page.inner_text("#gaps")
    assert page.is_checked("[name=model][value=own]")
    page.check("[name=model][value=smooth]")
    assert "Merged, tertiary" in page.inner_text("#key")
    assert page.inner_text("#model") == "Drawn by the smooth model (a curve for each level)."
    assert page.inner_text("#gaps") == ""


def test_no_choice_of_a_covariate_silently_draws_the_baseline(visit, fitted):
    stood_in = 0
    for country, transition in fitted:
        for covariate in ("EDU", "LIV"):
            page = visit(f"country={country}&transition={transition}&covariate={covariate}")
            assert page.input_value("[name=covariate]") == covariate
            if lines(page) < 2 and page.is_visible("#chart"):
                assert "shows the baseline instead" in page.inner_text("#gaps")
                stood_in += 1
    assert stood_in >= 6


def test_a_missing_country_is_explained_and_named_in_neither_title_nor_file(visit):
    page = visit("country=merged&transition=TR2&others=apart&others=dropped")
    assert page.inner_text("#subtitle") == "Apart, women, 20-year window"
    assert saved(page)[0].startswith("apart_TR2_")
    assert "Merged, women, 20-year window. The survey did not collect" in page.inner_text("#gaps")
    assert "Dropped: the config does not ask for this transition." in page.inner_text("#gaps")


def test_the_notice_advises_no_window_that_cannot_help(visit):
    notice = visit("country=apart&transition=TR2").inner_text("#gaps")
    assert "No window has enough" in notice
    assert "Try a longer" not in notice


def test_another_country_keeps_the_transition_or_says_so(visit):
    page = visit("country=apart&transition=TR2")
    page.select_option("[name=country]", "merged")
    assert page.input_value("[name=transition]") == "TR2"
    assert "did not collect" in page.inner_text("#gaps")
    page.select_option("[name=country]", "dropped")
    assert "Dropped has no TR2" in page.inner_text("#gaps")


def test_durations_have_their_own_axis(visit):
    page = visit("country=apart&transition=MINE&others=merged")
    assert lines(page) == 1
    assert "Duration (completed years)" in page.text_content("#chart")
    assert "It is by age, and cannot share an axis of duration." in page.inner_text("#gaps")
    page.press("#chart", "ArrowRight")
    assert page.inner_text("#readout").startswith("Duration 0")
    assert set(saved(page)[1]["clock"]) == {"duration"}


def test_a_link_opens_at_its_chart_with_the_zoom_which_the_file_follows(visit, browser, report):
    page = visit(f"country=apart&{FIRST_BIRTHS}")
    names = [saved(page)[0]]
    page.uncheck("[name=raw]")
    names.append(saved(page)[0])
    page.press("#chart", "+")
    name, table = saved(page)
    assert list(table["age"]) == list(range(23, 38))
    assert len({*names, name}) == 3

    link = browser.new_page()
    link.goto(page.url)
    link.wait_for_selector("#chart .line", state="attached")
    assert link.inner_html("#chart") == page.inner_html("#chart")
    box = link.locator("#chart").bounding_box()
    assert 0 < box["y"] < link.viewport_size["height"] - box["height"]
    link.close()


def test_findings_come_first_and_their_country_is_apart_from_the_charts(visit):
    page = visit(f"country=apart&{FIRST_BIRTHS}&others=merged")
    order = ["Fertility", "Profiles by age and by duration", "Rest", "Survey", "Quality"]
    assert page.locator("#contents a").all_inner_texts() == order
    chart = page.inner_html("#drawn")
    page.focus("#country-choice")
    before = page.locator("#country-choice").bounding_box()["y"]
    page.select_option("#country-choice", "merged")
    assert page.locator("#country-choice").bounding_box()["y"] == pytest.approx(before, abs=1)
    assert page.inner_html("#drawn") == chart
    page.uncheck("[name=raw]")
    page.reload()
    page.wait_for_selector("h2:text('Fertility: Merged')")
    assert page.inner_text("#subtitle").startswith("Apart and Merged")


def test_on_a_phone(browser, report):
    with opened(browser, report, viewport=PHONE | {"width": 300}, has_touch=True) as page:

        def box(selector):
            return page.locator(selector).first.bounding_box()

        assert page.eval_on_selector("#overview", "(grid) => (grid.scrollLeft = 999) && grid.scrollLeft") > 50
        country, sex = box("#grid [scope=rowgroup]"), box("#grid [scope=row]")
        assert country["x"] >= 0
        assert sex["x"] == pytest.approx(country["x"] + country["width"], abs=1)
        assert box("#controls")["y"] + box("#controls")["height"] <= box("#title")["y"]
        page.tap("#chart")
        assert page.inner_text("#readout").startswith("Age")
        assert box("#readout")["y"] >= box("#chart")["y"] + box("#chart")["height"]
