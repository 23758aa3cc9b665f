"""Marked values, searched for in all that a run stores outside results/microdata/."""

from tests.projects import Project
from tests.surveys import population

MARKS = ("harbourpilot", "19810314")


def test_neither_a_rare_level_nor_a_refused_cell_is_stored(tmp_path):
    women, births = population()
    women["job"] = ["harbourpilot", *["clerk", "farmer", "nurse"] * 233]
    women.to_csv(tmp_path / "women.csv", index=False)
    women.assign(wed=women["wed"].mask(women["id"] == 5, 19810314)).to_csv(tmp_path / "slip.csv", index=False)
    births.to_csv(tmp_path / "births.csv", index=False)
    columns = women.attrs["columns"]
    rare = {
        "survey": "women.csv",
        "linked": {"births": "births.csv"},
        "columns": columns | {"births": {"linked": "births", "key": "id", "cmc": "born"}},
        "fertility": {"by": ["job"]},
    }
    project = Project(
        tmp_path, {"countries": {"rare": rare, "slip": {"survey": "slip.csv", "columns": columns}}}
    )
    said = project.run(
        "results/rare/fertility/rates.csv",
        "results/rare/checks.csv",
        "results/slip/checks.csv",
        "--keep-going",
        fails=True,
    )

    assert "'19810314" in said
    stored = {
        path: path.read_bytes()
        for folder in ("results", "logs", ".snakemake")
        for path in (tmp_path / folder).rglob("*")
        if path.is_file() and "microdata" not in path.parts
    }
    assert b"farmer" in stored[project.results / "rare/fertility/rates.csv"]
    assert b"'########" in stored[tmp_path / "logs/slip/prepare-survey.log"]
    assert not [path for path, content in stored.items() for mark in MARKS if mark.encode() in content]
