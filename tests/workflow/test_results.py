"""The project with awkward names and every analysis: what the workflow made of it."""

import base64
import gzip
import json
import re
import zipfile

import openpyxl
import pandas as pd
import pypdf

from maples import fit_profile
from maples.output import csv_text, read_json
from tests.shared_build import LABEL, LEVELS, MARK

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


def pages(built, country):
    return [page.extract_text() for page in pypdf.PdfReader(built.results / country / "report.pdf").pages]


def test_every_table_has_its_columns_and_says_if_it_is_synthetic(built):
    tables = {name: path for name, path in built.files("*.csv").items() if "microdata" not in name}
    assert {path.name for path in tables.values()} >= set(COLUMNS)
    for name, path in tables.items():
        table = pd.read_csv(path, dtype=str)
        shares_a_name = name.endswith(("segmented/effects.csv", "quality/indicators.csv"))
        assert shares_a_name or " ".join(table).startswith(COLUMNS.get(path.name, "")), name
        assert set(table["synthetic"]) <= {"real": {"false"}}.get(
            name.split("/")[0], {"true"} if "/" in name else {"true", "false"}
        )
        assert not table.map(lambda cell: str(cell).startswith("=")).any(axis=None), name


def test_the_workflow_gives_what_the_library_does(built):
    options = {
        "define": built.config["define"],
        **built.config["countries"]["real"]["transitions"]["TR11"],
    }
    profile = fit_profile(built.folder / "s.csv", "TR11", "women", wl=10, **options)
    assert (built.results / "real/TR11/wl10/women/profile.csv").read_text(encoding="utf-8") == csv_text(
        profile.table
    )


def test_statuses_and_the_closing_words(built):
    summary = pd.read_csv(built.results / "summary.csv").set_index(["country", "transition", "sex"])["status"]
    assert list(summary["tiny"]) == ["not_collected", "too_few_events"]
    assert list(summary["italy"]) == ["not_collected", "ok"]
    assert re.search(r"Too thin.*tiny: TR11 women.*Open .*report\.html", built.said, re.DOTALL)
    assert "2040–2044" in built.said
    assert "MAR" in built.said
    provenance = json.loads((built.results / "provenance.json").read_text(encoding="utf-8"))
    assert provenance["config"] == built.config
    assert len(provenance["surveys"]["real"]["sha256"]) == 64


def test_no_id_leaves_the_microdata(built):
    searched = [
        p for p in built.folder.rglob("*") if p.is_file() and "microdata" not in p.parts and p.name != "s.csv"
    ]
    assert any(".snakemake" in path.parts and path.suffix == ".log" for path in searched)
    pattern = re.compile(rf"{MARK}[0-9]{{2}}")
    assert pattern.search((built.folder / "s.csv").read_text(encoding="utf-8"))
    for path in searched:
        # Three letters also turn up by chance in an embedded picture.
        text = path.read_bytes().decode("latin-1")
        packed = re.findall(r"gzip;base64,([\w+/=]+)", text)
        text = re.sub(r"base64,[\w+/=]+", "", text)
        text += "".join(gzip.decompress(base64.b64decode(part)).decode() for part in packed)
        if path.suffix == ".xlsx":
            with zipfile.ZipFile(path) as workbook:
                text = "".join(workbook.read(part).decode() for part in workbook.namelist())
        assert not pattern.search(text), path
    assert not pattern.search(built.said + " ".join(pages(built, "real")))


def test_the_reports_hold_every_analysis(built):
    text = " ".join(" ".join(pages(built, "real")).split())
    page = (built.results / "report.html").read_text(encoding="utf-8")
    titles = [read_json(path)["title"] for path in (built.results / "real").glob("*/section.json")]
    assert {"Life courses", "Birth intervals"} <= set(titles)
    for title in titles:
        assert title in text
        assert title in page
    assert "$x$ =1+1 Côte d'Ivoire" in text
    assert "Synthetic" not in text
    assert all("Synthetic" in page for page in pages(built, "italy"))
    assert "<script>alert" not in page


def test_a_sex_that_is_not_asked_for_gets_no_results(built):
    own = [path for path in (built.results / "italy").rglob("*") if path.is_file()]
    assert [path for path in own if re.search(r"\bmen\b", path.relative_to(built.results).as_posix())] == []
    tables = [pd.read_csv(path) for path in own if path.suffix == ".csv" and path.name != "checks.csv"]
    assert {sex for table in tables for sex in table.get("sex", ())} == {"women"}


def test_the_workbook_holds_the_tables_and_users_text(built):
    book = openpyxl.load_workbook(built.results / "results.xlsx", read_only=True)
    contents = [cell for row in book["Contents"].values for cell in row]
    assert (book.sheetnames[1], book.sheetnames[-1]) == ("Key figures", "Notes")
    assert {*book.sheetnames[1:], LABEL} <= set(contents)
    header, *rows = book["Fertility rates"].values
    in_book, rates = pd.DataFrame(rows, columns=header), pd.read_csv(built.results / "fertility.csv")
    pd.testing.assert_series_equal(in_book["value"], rates["value"])
    assert set(LEVELS) <= set(in_book["level"])
    assert "1-36" in set(in_book["period"])
    book.close()


def test_life_courses(built):
    folder = built.results / "real" / "life_courses"
    indicators = pd.read_csv(folder / "indicators.csv").set_index(["indicator", "scenario"]).sort_index()
    assert indicators.loc[("marriage_dissolved", "stable"), "simulated"].max() == 0
    assert list(indicators["official"].dropna()) == [0.85] * 2
    lives = pd.read_parquet(folder / "lives" / "baseline.parquet").query("cohort == 1960")
    at_30 = indicators.loc["birth1", "baseline"].query("cohort == 1960 and age == 30")["simulated"]
    assert (lives["birth1"] <= 30).mean() == at_30.item()


def test_what_a_killed_job_took_with_it_is_built_again(built, tmp_path):
    """Snakemake deletes a job's outputs as it starts it. Here, the reports that hold them are up to date."""
    own = built.copy_to(tmp_path)
    lost = {f"real/fertility/{name}" for name in ("section.json", "schedules.png", "schedules.pdf")}
    for name in lost:
        (own.results / name).unlink()
    assert own.planned() >= lost


def test_editing_a_scenario(built, tmp_path):
    own = built.copy_to(tmp_path)
    own.config["countries"]["real"]["life_courses"]["scenarios"]["stable"] = {"separation": 0.5}
    rebuilt = own.planned("life_courses")
    assert rebuilt >= {"real/life_courses/indicators.csv", "real/report.pdf", "report.html"}
    assert not any(re.search("hazards|fit.json|baseline|tiny", name) for name in rebuilt)


def test_the_default_target_leaves_no_stale_lives(built, tmp_path):
    own = built.copy_to(tmp_path)
    own.config["countries"]["real"]["life_courses"]["women"] = 50
    wanted = {"indicators.csv", "lives/baseline.parquet", "lives/stable.parquet"}
    assert own.planned() >= {f"real/life_courses/{name}" for name in wanted}


def test_the_reports_declare_the_pictures_that_they_hold(built, tmp_path):
    own = built.copy_to(tmp_path)
    pictures = {
        name: path for name, path in own.files("*.png").items() if re.fullmatch("real/[^/]+/[^/]+", name)
    }
    assert len(pictures) >= 6
    graph = own.run("--detailed-summary")
    inputs = " ".join(line for line in graph.splitlines() if re.match(r"results/(real/)?report\.", line))
    for name in pictures:
        assert name in inputs
        assert name.replace(".png", ".pdf") in inputs
