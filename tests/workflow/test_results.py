"""One project with awkward names and every analysis: its tables, reports and page."""

import io
import json
import re
import shutil

import pandas as pd
import pypdf
import pytest

from maples import fit_profile, synthetic_survey
from maples.output import csv_text
from tests.projects import Project

LABEL = "</script><script>alert(1)</script> $x$ =1+1 Côte d'Ivoire 日本"
LEVELS = ["=1+1", "<b>$x$", "日本"]
MARK = "QZX"
COLUMNS = {
    "matrix.csv": "age EDU MAR CHI LIV events exposure",
    "profile.csv": "age covariate level events exposure raw_rate raw_se rate lower upper relative_risk",
    "effects.csv": "covariate level interval events relative_risk lower upper pvalue pvalue_deviance",
    "checks.csv": "check date sex cases",
    "summary.csv": "country transition wl sex status synthetic events exposure knot1 knot2 note",
    "profiles.csv": "country transition wl sex synthetic age covariate level",
    "hazards.csv": "hazard term estimate lower upper",
    "indicators.csv": "scenario cohort indicator age simulated observed observed_women observed_share",
    "baseline.csv": "stratum cohort parameter estimate se",
}


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    folder = tmp_path_factory.mktemp("project")
    survey = synthetic_survey("france", 4000).drop(columns="synthetic")
    marked = {"id": MARK + survey["id"].astype(str), "psu": MARK + (survey["id"] % 100).astype(str)}
    survey.assign(**marked, region=[LEVELS[n % 3] for n in survey["id"]]).to_csv(
        folder / "s.csv", index=False
    )
    (folder / "official.csv").write_text("cohort,indicator,age,value\n1960,birth1,40,0.85\n")
    real = {"survey": "s.csv", "label": LABEL, "compare_with": "italy", "only": ["TR11"], "wl": [10, 20]}
    real["transitions"] = {"TR11": {"covariates": ["EDU", "REGION"], "rgt": False, "extrapolate_to": 85}}
    family = {
        "women": 2000,
        "scenarios": {"stable": {"separation": 0}},
        "statistics": "official.csv",
        "lives": True,
    }
    countries = {
        "real": real
        | {"life_courses": family, "segmented": {"cohorts": [], "terms": {"first_birth": ["REGION"]}}},
        "italy": {
            "synthetic": {"rates": "italy", "respondents": 4000},
            "only": ["TR9", "TR11"],
            "wl": 20,
            "model": "joint",
        },
        "tiny": {
            "synthetic": {"rates": "netherlands", "respondents": 16},
            "only": ["TR11"],
            "life_courses": {"women": 10},
            "segmented": None,
        },
    }
    project = Project(
        folder, {"countries": countries, "define": {"covariates": {"REGION": {"column": "region"}}}}
    )
    project.said = project.run("all", "life_courses", "segmented")
    return project


def pages(project, country):
    return [page.extract_text() for page in pypdf.PdfReader(project.results / country / "report.pdf").pages]


def test_every_table_has_its_columns_and_says_if_it_is_synthetic(project):
    tables = {name: path for name, path in project.files("*.csv").items() if "microdata" not in name}
    assert {path.name for path in tables.values()} >= set(COLUMNS)
    for name, path in tables.items():
        table = pd.read_csv(path, dtype=str)
        assert " ".join(table).startswith(COLUMNS.get(path.name, "")) or "segmented/effects" in name, name
        assert set(table["synthetic"]) <= {"real": {"false"}}.get(
            name.split("/")[0], {"true"} if "/" in name else {"true", "false"}
        )
        assert not table.map(lambda cell: str(cell).startswith("=")).any(axis=None), name


def test_the_workflow_gives_what_the_library_does(project):
    options = {
        "define": project.config["define"],
        **project.config["countries"]["real"]["transitions"]["TR11"],
    }
    profile = fit_profile(project.folder / "s.csv", "TR11", "women", wl=10, **options)
    assert (project.results / "real/TR11/wl10/women/profile.csv").read_text(encoding="utf-8") == csv_text(
        profile.table
    )


def test_statuses_and_the_closing_words(project):
    summary = pd.read_csv(project.results / "summary.csv").set_index(["country", "transition", "sex"])[
        "status"
    ]
    assert list(summary["tiny"]) == ["not_collected", "too_few_events"]
    assert list(summary["italy"]) == ["not_collected"] * 2 + ["ok"] * 2
    assert re.search(r"Too thin.*tiny: TR11 women.*Open .*report\.html", project.said, re.DOTALL)
    provenance = json.loads((project.results / "provenance.json").read_text(encoding="utf-8"))
    assert provenance["config"] == project.config
    assert len(provenance["surveys"]["real"]["sha256"]) == 64


def test_no_id_leaves_the_microdata(project):
    searched = [
        p
        for p in project.folder.rglob("*")
        if p.is_file() and "microdata" not in p.parts and p.name != "s.csv"
    ]
    assert any(".snakemake" in path.parts and path.suffix == ".log" for path in searched)
    pattern = re.compile(rf"{MARK}[0-9]{{2}}")
    assert pattern.search((project.folder / "s.csv").read_text(encoding="utf-8"))
    for path in searched:
        # Three letters also turn up by chance in an embedded picture.
        text = re.sub(r"base64,[\w+/=]+", "", path.read_bytes().decode("latin-1"))
        assert not pattern.search(text), path
    assert not pattern.search(project.said + " ".join(pages(project, "real")))


def test_the_listing(project):
    text = (project.results / "italy/TR11/wl20/TR11.txt").read_text()
    assert re.search(
        r"Parameters\nwl= 20 minage= 15 .*MEN.*Knots.*Covariates\n\tcode\tncat\tpvalue.*WOMEN",
        text,
        re.DOTALL,
    )
    assert "Synthetic" in text
    table = pd.read_csv(io.StringIO(text.split("Baseline and relative risks\n")[-1]), sep="\t")
    profile = pd.read_csv(project.results / "italy/TR11/wl20/women/profile.csv")
    assert list(table["baselin"]) == pytest.approx(
        list(profile.query("level == 'baseline'")["rate"]), abs=5.1e-5
    )
    assert list(table["no_marr"]) == pytest.approx(
        list(profile.query("level == 'never_married'")["relative_risk"]), abs=5.1e-5
    )


def test_the_pdfs(project):
    real, italy = pages(project, "real"), pages(project, "italy")
    assert all("Synthetic" in page for page in italy)
    assert all(f"Page {number}" in page for number, page in enumerate(italy, start=1))
    assert "Steps of the joint model" in " ".join(italy)
    for words in (
        "$x$ =1+1 Côte d'Ivoire",
        "日本",
        "Missing months drawn",
        "Published for Italy",
        "Life courses",
        "Birth intervals",
    ):
        assert words in " ".join(" ".join(real).split())
    assert "Synthetic" not in " ".join(real)
    assert "No profile could be fitted" in pages(project, "tiny")[0]
    document = pypdf.PdfReader(project.results / "italy" / "report.pdf")
    assert len(document.outline) > 5
    assert not any(page.images for page in document.pages)


def test_life_courses_and_editing_a_scenario(project):
    folder = project.results / "real" / "life_courses"
    indicators = pd.read_csv(folder / "indicators.csv").set_index(["indicator", "scenario"]).sort_index()
    assert indicators.loc[("marriage_dissolved", "stable"), "simulated"].max() == 0
    assert list(indicators["official"].dropna()) == [0.85] * 2
    lives = pd.read_parquet(folder / "lives" / "baseline.parquet").query("cohort == 1960")
    at_30 = indicators.loc["birth1", "baseline"].query("cohort == 1960 and age == 30")["simulated"]
    assert (lives["birth1"] <= 30).mean() == at_30.item()

    project.config["countries"]["real"]["life_courses"]["scenarios"]["stable"] = {"separation": 0.5}
    rebuilt = project.rebuilt("life_courses", "--cores", 1)
    assert rebuilt >= {"real/life_courses/indicators.csv", "real/report.pdf", "report.html"}
    assert not any(re.search("hazards|fit.json|baseline|tiny", name) for name in rebuilt)


@pytest.fixture(scope="module")
def browser():
    program = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
    if not program:
        pytest.skip("needs a browser: install chromium")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program)


@pytest.fixture
def page(browser, project):
    page, problems = browser.new_page(), []
    page.on("console", lambda message: message.type == "error" and problems.append(message.text))
    page.on("pageerror", problems.append)
    page.on("dialog", problems.append)
    page.on(
        "request",
        lambda request: request.url.startswith(("file:", "data:", "blob:")) or problems.append(request),
    )
    page.goto((project.results / "report.html").as_uri())
    yield page
    page.close()
    assert not problems


def lines_of(page):
    return page.evaluate("document.getElementById('chart').data.filter(trace => trace.mode == 'lines')")


def test_choose_overlay_and_download(page, project):
    assert LABEL in page.inner_text("#grid")
    page.select_option("[name=sex]", "women")
    page.select_option("[name=wl]", "20")
    assert page.is_hidden("#synthetic")
    page.check("[name=others][value=italy]")
    page.check("[name=sexes]")
    assert len(lines_of(page)) == 4
    assert page.is_visible("#synthetic")

    with page.expect_download() as download:
        page.click("#download")
    saved = pd.read_csv(download.value.path())
    both = saved.merge(
        pd.read_csv(project.results / "profiles.csv"),
        on=["country", "transition", "wl", "sex", "age", "level"],
    )
    assert len(both) == len(saved) > 200
    assert list(both["rate_x"]) == pytest.approx(list(both["rate_y"]), rel=1e-6)


def test_the_address_keeps_the_selection(page):
    page.select_option("[name=covariate]", "REGION")
    page.check("#risks")
    page.check("[name=scale][value=log]")
    page.reload()
    assert len(lines_of(page)) == 3
    assert page.evaluate("document.getElementById('chart').layout.yaxis.type") == "log"
    assert all(level in page.inner_text("#key") for level in LEVELS)
    assert "Birth intervals" in page.inner_text("#country")


def test_by_keyboard_on_a_narrow_screen(page):
    page.set_viewport_size({"width": 360, "height": 700})
    page.reload()
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    page.focus("#grid a[tabindex='0']")
    for key in ("ArrowDown", "ArrowDown", "Enter"):
        page.keyboard.press(key)
    page.wait_for_function("document.getElementById('subtitle').textContent.includes('women')")
    assert "sex=women" in page.url
