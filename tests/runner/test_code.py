import re
import tomllib

import pytest

from maples.resources import PACKAGE, ROOT
from maples.runner.code import code_hash, files_used, imported_libraries, libraries_used
from maples.versions import installed_version

SOURCES = [*PACKAGE.rglob("*.py"), *(ROOT / "scripts").rglob("*.py")]


def test_a_script_uses_its_modules_and_their_data_and_no_more():
    used = {path.relative_to(ROOT).as_posix() for path in files_used(ROOT / "scripts/prepare.py")}
    assert {"maples/survey/read.py", "maples/survey/presets/dhs.yaml"} <= used
    assert "workflow/schemas/survey.schema.yaml" in used
    assert not [name for name in used if name.startswith(("maples/report", "maples/analyses"))]


def test_libraries_count_however_they_are_imported(tmp_path):
    (script := tmp_path / "a.py").write_text(
        '"""Rates\nfrom a survey, to\nimport into R."""\nimport os\nimport scipy.linalg as la\n'
        "def run(job):\n    from PIL import Image\n    import rich\n"
    )
    assert libraries_used({script}) == {"scipy", "numpy", "pillow"}


def test_the_hash_follows_the_content_and_not_the_place(tmp_path):
    for name, text in (("a", "x = 1"), ("b", "x = 1"), ("c", "x = 2")):
        (tmp_path / f"{name}.py").write_text(text)
    assert code_hash(tmp_path / "a.py") == code_hash(tmp_path / "b.py") != code_hash(tmp_path / "c.py")


def test_the_declared_libraries_are_those_that_are_imported():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    declared = {re.match(r"[\w-]+", entry)[0] for entry in project["dependencies"]}
    imported = {name for source in SOURCES for name in imported_libraries(source)} - {"maples"}
    assert imported - declared == set()
    assert declared - imported == {"matplotlib-fontja"}  # only its font is read
    pinned = set(re.findall(r"(?m)^([\w-]+)==", (ROOT / "envs/requirements.txt").read_text()))
    assert declared - pinned == set()


@pytest.mark.parametrize("library", ["numpy", "pillow", "pyyaml"])
def test_versions_are_those_of_the_standard_library(library):
    from importlib.metadata import version

    assert installed_version(library) == version(library)
