import io
import re
import subprocess
import sys

import pandas as pd
import pytest
import yaml

from maples import fit_profile
from maples.cli import main
from maples.output import csv_text
from tests.surveys import EDGE_CASES, people, population

FIT = ("fit", EDGE_CASES, "--transition", "tr11", "--sex", "women", "--unknown", "9999")


@pytest.fixture
def maples(monkeypatch, capsys, tmp_path):
    """Runs the command, and gives its exit status or error message, and its output."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["maples", *map(str, arguments)])
        with pytest.raises(SystemExit) as stop:
            main()
        output, run.errors = capsys.readouterr()
        return stop.value.code, output

    return run


def test_help_loads_no_numerical_library():
    done = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "maples", "--help"], capture_output=True, text=True
    )
    loaded = {line.split("|")[-1].strip() for line in done.stderr.splitlines()}
    assert "check" in done.stdout
    assert "typer" in loaded
    assert not loaded & {"numpy", "pandas", "scipy", "matplotlib", "pyarrow", "snakemake"}


@pytest.mark.parametrize(
    "switches", [("--cpa", "false", "--lft"), ("--no-cpa",), ("--cpa=FALSE", "--lft", "true")]
)
def test_fit_writes_what_the_library_gives(maples, tmp_path, switches):
    status, output = maples(*FIT, *switches, "--wl", 30, "--nmin", 10, "--plot", "plots/p.png")
    assert status == 0
    lft = True if "--lft" in switches else "auto"
    assert output == csv_text(
        fit_profile(EDGE_CASES, "TR11", "women", unknown=9999, wl=30, nmin=10, cpa=False, lft=lft).table
    )
    assert pd.read_csv(io.StringIO(output))["rate"].notna().all()
    assert (tmp_path / "plots" / "p.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (FIT[:-2], "'9999' is not a year"),
        ((*FIT, "--wl", 0), "from 1 to 100"),
        ((*FIT, "--plot", "p.doc"), "end the name in"),
        (("check", "nothing.dat"), "nothing.dat does not exist"),
        (("check",), "Name a survey file"),
        (("run", "nowhere"), "maples init"),
    ],
)
def test_bad_input_is_one_message(maples, arguments, cause):
    message, output = maples(*arguments)
    assert cause in message
    assert output == ""


def test_check_lists_ids_only_when_asked(maples):
    people({"id": "P-77", "marr": (2006, 1)}, {"marr": (1999, None)}).to_csv("s.csv")
    _, plain = maples("check", "s.csv")
    assert "after_interview" in plain
    assert "TR1 " in plain
    assert "not collected (ch1)" in plain
    assert "P-77" not in plain
    assert "after_interview, marr, women: P-77" in maples("check", "s.csv", "--ids")[1]


def test_check_leads_from_an_unmapped_file_to_a_country_of_the_config(maples, tmp_path):
    table = {"caseid": [1, 2], "gender": 2, "birth_year": 1970, "int_year": 2005, "wed": [2003, 0]}
    pd.DataFrame(table).to_csv("s.csv", index=False)
    status, output = maples("check", "s.csv")
    block = yaml.safe_load(output[output.index("columns:\n") :])["columns"]
    assert (status, block["id"], block["sex"]["column"]) == (0, "caseid", "gender")

    columns = {"id": block["id"], "sex": block["sex"], "marr": {"year": "wed", "never": [0]}}
    columns |= {name: block[name]["year"] for name in ("birth", "int")}
    (tmp_path / "config.yaml").write_text(
        yaml.safe_dump({"countries": {"mine": {"survey": "s.csv", "columns": columns}}})
    )
    status, output = maples("check", "--country", "mine")
    assert status == 0
    assert "marr, column wed: '0' 1" in output
    assert maples("check", "mine")[1] == maples("check", "config.yaml")[1] == output
    fitted = maples("fit", "--country", "mine", "--transition", "TR1", "--sex", "women")[1]
    assert pd.read_csv(io.StringIO(fitted))["events"].sum() == 1


def test_flags_read_as_the_config_does(maples, tmp_path):
    women, births = population()
    (tmp_path / "project").mkdir()
    women.assign(int=women["int"].where(women["id"] > 3)).drop(columns="id").assign(key=women["id"]).to_csv(
        "project/women.csv"
    )
    (tmp_path / "project" / "b.dat").write_text(
        "".join(f"{row.id:4}{row.born:4}\n" for row in births.itertuples())
    )
    (tmp_path / "project" / "b.dct").write_text(
        "infile dictionary {\n_column(1) int key %4f\n_column(5) int born %4f\n}\n"
    )
    columns = women.attrs["columns"] | {"births": {"linked": "births", "key": "key", "cmc": "born"}}
    country = {"survey": "women.csv", "columns": columns, "shift_months": 12, "sample": "all"}
    country["linked"] = {"births": {"survey": "b.dat", "dictionary": "b.dct"}}
    (tmp_path / "project" / "config.yaml").write_text(yaml.safe_dump({"countries": {"mine": country}}))

    flags = ("--linked", "births=project/b.dat", "--linked-dictionary", "project/b.dct", "--shift_months", 12)
    flags += ("--columns", yaml.safe_dump(columns), "--sample", "all")
    fit = ("--transition", "TR12", "--sex", "women")
    status, output = maples("fit", "project/women.csv", *flags, *fit)
    assert status == 0
    assert "3 with no date of interview" in maples.errors
    assert "has no id" in maples.errors
    assert pd.read_csv(io.StringIO(output))["events"].sum() > 50
    assert maples("fit", "project/config.yaml", *fit) == (0, output)
    assert "Interviews: 2016" in maples("check", "project/women.csv", *flags)[1]
    mothers = maples("check", "project/config.yaml", "--sample", "mothers")[1]
    assert re.search(r"TR11 .* not estimated \[1\]", mothers)
    assert "[1] Only mothers" in mothers


def test_fertility_counts_the_births_of_its_period(maples):
    women, births = population()
    women.to_csv("women.csv")
    births.to_csv("births.csv")
    columns = women.attrs["columns"] | {"births": {"linked": "births", "key": "id", "cmc": "born"}}
    flags = ("--linked", "births.csv", "--columns", yaml.safe_dump(columns), "--months", 60)
    status, output = maples("fertility", "women.csv", *flags)
    rates = pd.read_csv(io.StringIO(output)).query("indicator == 'asfr' and order == 'all'")
    assert status == 0
    assert rates["births"].sum() == births["born"].between(1330, 1389).sum()


def test_init_never_overwrites(maples, tmp_path):
    (folder := tmp_path / "my project").mkdir()
    (folder / "config.yaml").write_text("mine")
    assert "Kept" in maples("init", folder)[1]
    assert (folder / "config.yaml").read_text() == "mine"
    assert "microdata" in (folder / ".gitignore").read_text()
