"""The docs' examples run, their links lead somewhere, and every key and check is explained."""

import re
import shlex
from contextlib import chdir
from importlib.util import find_spec

import pytest
from typer.testing import CliRunner

from maples import synthetic_survey
from maples.cli import app
from maples.config.load import parse_config
from maples.config.yaml_file import parse_yaml
from maples.resources import ROOT
from maples.schema import load_schema
from maples.survey.checks.findings import MEANINGS

PAGES = {page.name: page for page in (ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md")))}


def text_of(name):
    return PAGES[name].read_text(encoding="utf-8")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("docs")
    (folder / "data").mkdir()
    synthetic_survey("france", 4000).to_csv(folder / "data" / "survey.dat", sep="\t", index=False)
    (folder / "config.yaml").write_text("countries: {usa: {survey: data/survey.dat}}", encoding="utf-8")
    style_sheet = re.search(r"```\n(figure\.figsize.*?)```", "".join(map(text_of, PAGES)), re.DOTALL)
    (folder / "journal.mplstyle").write_text(style_sheet[1], encoding="utf-8")
    return folder


@pytest.mark.parametrize("name", [name for name in PAGES if re.search("```(python|yaml|sh)", text_of(name))])
def test_examples(name, folder):
    namespace = {}
    with chdir(folder):
        for language, code in re.findall(r"```(python|yaml|sh)\n(.*?)```", text_of(name), re.DOTALL):
            if language == "python":
                if "lifelines" not in code or find_spec("lifelines"):  # which users install themselves
                    exec(code, namespace)
            elif language == "yaml":
                assert parse_config(parse_yaml(code), folder).countries
            else:
                for command in code.replace("\\\n", " ").splitlines():
                    words = shlex.split(command, comments=True)[1:]
                    done = CliRunner().invoke(app, words, catch_exceptions=False)
                    assert done.exit_code == 0, done.output


def anchors_of(path):
    """The anchors that GitHub gives to a page's headings."""
    prose = re.sub(r"```.*?```", "", path.read_text(encoding="utf-8"), flags=re.DOTALL)
    headings = re.findall(r"^#+ (.+)$", prose, re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_links():
    broken = []
    for page in PAGES.values():
        for target, anchor in re.findall(r"\]\((?!https:)([^)#]*)#?([^)]*)\)", text_of(page.name)):
            path = page.parent / target if target else page
            if not path.exists() or (anchor and anchor not in anchors_of(path)):
                broken.append((page.name, target, anchor))
    assert broken == []
    in_the_manual = [page.relative_to(ROOT).as_posix() for name, page in PAGES.items() if name != "README.md"]
    assert [path for path in in_the_manual if path not in text_of("README.md")] == []


def test_the_pages_that_the_code_points_to_exist():
    sources = [path for kind in ("py", "yaml") for path in (ROOT / "maples").rglob(f"*.{kind}")]
    named = {name for path in sources for name in re.findall(r"docs/[\w/-]+\.md", path.read_text("utf-8"))}
    assert named
    assert [name for name in named if not (ROOT / name).exists()] == []


@pytest.mark.parametrize(
    ("names", "page"),
    [
        *(
            (load_schema(schema)["properties"], "config.md")
            for schema in ("config", "country", "survey", "profiles", "transition")
        ),
        (load_schema("life_courses")["properties"], "family-model.md"),
        (load_schema("segmented")["properties"], "birth-intervals.md"),
        (load_schema("cohorts")["properties"], "cohorts.md"),
        (load_schema("fertility")["properties"], "fertility.md"),
        (MEANINGS, "survey-layout.md"),
    ],
)
def test_all_is_explained(names, page):
    assert [name for name in names if f"`{name}`" not in text_of(page)] == []
