"""What docs/architecture.md promises of the layout, as far as import-linter cannot see it."""

import ast
import re
from collections import Counter

from maples.analyses.registry import ANALYSES
from maples.resources import PACKAGE, ROOT


def test_each_class_name_has_one_meaning():
    sources = (path.read_text(encoding="utf-8") for path in PACKAGE.rglob("*.py"))
    names = Counter(name for text in sources for name in re.findall(r"(?m)^class ([A-Z]\w*)", text))
    assert [name for name, count in names.items() if count > 1] == []


def test_only_the_registry_names_an_analysis():
    names = "|".join(analysis.name for analysis in ANALYSES)
    # As an import, a key or a part of a path. Plain words, such as "family and fertility events", are free.
    naming = re.compile(rf"maples\.analyses\.(?!registry)|[\"/]({names})[\"/.]")
    general = [
        ROOT / "Snakefile",
        *(ROOT / "workflow" / "rules").glob("*.smk"),
        *(ROOT / "scripts").glob("*.py"),
        *(path for part in ("config", "report", "runner") for path in (PACKAGE / part).rglob("*.py")),
    ]
    assert [path.name for path in general if naming.search(path.read_text(encoding="utf-8"))] == []


def test_each_script_is_named_by_a_rule():
    rules = "".join(path.read_text(encoding="utf-8") for path in (ROOT / "workflow").rglob("*.smk"))
    scripts = {path.relative_to(ROOT).as_posix() for path in (ROOT / "scripts").rglob("*.py")}
    assert set(re.findall(r'RUN\.script\("(.*?)"\)', rules)) == scripts


def test_a_script_sees_only_the_result_store_and_declaration_of_another_analysis():
    """import-linter holds the package to this, but does not read `scripts/`."""
    found = []
    for script in sorted((ROOT / "scripts").glob("*/*.py")):
        for node in ast.walk(ast.parse(script.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import | ast.ImportFrom):
                start = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
                found += [(script, start + alias.name) for alias in node.names]
    allowed = r"maples\.analyses\.({own}|\w+\.(result|store|declaration))\b"
    assert [
        f"{script.relative_to(ROOT)}: {name}"
        for script, name in found
        if name.startswith("maples.analyses") and not re.match(allowed.format(own=script.parent.name), name)
    ] == []
