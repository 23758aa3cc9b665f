"""R files, written by R itself where it is installed."""

import gzip
import shutil
import subprocess

import pandas as pd
import pytest
import rdata

from maples import MaplesError, read_survey
from maples.survey.files import limits, r_objects
from maples.survey.files.content import Content
from maples.survey.files.formats import open_source
from maples.survey.files.r_parser import Texts
from tests.survey.files.reading import by_row, columns_of, texts_of
from tests.surveys import EDGE_CASES, assert_same_survey

SCRIPT = r"""
women <- read.delim(commandArgs(TRUE))[1:60, ]
write.csv(women, "women.csv", row.names = FALSE)
women$sex <- factor(women$sex, 1:2, c("male", "female"))
for (how in c("gzip", "bzip2", "xz")) save(women, file = paste0(how, ".RData"), compress = how)
saveRDS(women, "plain.rds", compress = FALSE)
save(women, file = "version2.rda", version = 2)
save(women, file = "ascii.rda", ascii = TRUE)
regions <- data.frame(id = 1:2, name = c("north", "south"))
helper <- function(x) x + 1
save(regions, helper, women, file = "workspace.RData")
saveRDS(list(note = "wave 1", data = women), "list.rds")
men <- women[1:5, ]
save(women, men, file = "two.RData")
numbers <- 1:9
save(numbers, helper, file = "none.RData")

tagged <- function(letter)
  readBin(as.raw(c(0x7f, 0xf0, 0, utf8ToInt(letter), 0, 0, 7, 0xa2)), 0, endian = "big")
haven <- c("haven_labelled", "vctrs_vctr", "double")
kinds <- list(
  sequence = 1:3,
  sorted = sort(c(3, 1, 2)),
  deferred = as.character(c(10L, NA, 30L)),
  logical = c(TRUE, NA, FALSE),
  text = c("Côte", iconv("Côte", "UTF-8", "latin1"), NA),
  factor = factor(c("1990", "Refusal", NA)),
  icpsr = factor(c("(2) Female", "(1) Male", NA)),
  stata = structure(c(1990, tagged("a"), NA), labels = c(Refusal = tagged("a")), class = haven),
  spss = structure(c(1990, 7777, 9998), labels = c(Refusal = 7777), na_values = 7777,
                   na_range = c(9000, Inf), class = c("haven_labelled_spss", haven)),
  date = as.Date(c("2003-06-01", "1959-12-31", NA)),
  rome = as.POSIXct(c("2003-06-01", "1999-12-31 23:30", NA), tz = "Europe/Rome"),
  local = structure(as.POSIXct(c("2003-06-01", "2000-01-01", NA), tz = "Europe/Rome"), tzone = "")
)
saveRDS(structure(kinds, class = c("tbl_df", "tbl", "data.frame"), row.names = c(NA, -3L)), "kinds.rds")
saveRDS(data.frame(id = 1:2, nested = I(list(1, 2:3))), "nested.rds")
saveRDS(structure(list(id = 1:2e9), class = "data.frame", row.names = c(NA, -2e9L)), "endless.rds")
"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    if not shutil.which("Rscript"):
        pytest.skip("R is not installed")
    folder = tmp_path_factory.mktemp("r")
    script = SCRIPT.replace("ô", r"\u00f4")
    subprocess.run(["Rscript", "-", EDGE_CASES], input=script, text=True, cwd=folder, check=True)
    return folder


@pytest.mark.parametrize(
    "name",
    [
        *("gzip.RData", "bzip2.RData", "xz.RData", "plain.rds", "version2.rda", "ascii.rda"),
        *("workspace.RData", "list.rds"),
    ],
)
def test_an_r_file_is_the_same_survey_as_its_csv(name, folder):
    assert_same_survey(*(read_survey(folder / each, unknown=[9999]) for each in (name, "women.csv")))


def test_a_name_chooses_among_tables(folder):
    assert [len(texts_of(folder / "two.RData" / name)["id"]) for name in ("women", "men")] == [60, 5]


def test_each_kind_of_column(folder):
    assert texts_of(folder / "kinds.rds") == {
        "sequence": ["1", "2", "3"],
        "sorted": ["1", "2", "3"],
        "deferred": ["10", "", "30"],
        "logical": ["True", "", "False"],
        "text": ["Côte", "Côte", ""],
        "factor": ["1990", "Refusal", ""],
        "icpsr": ["2", "1", ""],
        "stata": ["1990", ".a", ""],
        "spss": ["1990", "7777", "9998"],
        "date": ["2003-06-01", "1959-12-31", ""],
        "rome": ["2003-06-01", "1999-12-31", ""],
        "local": ["2003-06-01", "2000-01-01", ""],
    }


def test_labels_and_missing_codes_are_kept(folder):
    columns = columns_of(folder / "kinds.rds")
    assert by_row(columns["stata"], "flagged") == [False, True, False]
    assert by_row(columns["spss"], "flagged") == [False, True, True]
    for name in ("factor", "stata", "spss"):
        assert by_row(columns[name], "label") == ["", "Refusal", ""]
    icpsr = columns["icpsr"]
    for male in (1, "male", "(1) Male"):
        assert icpsr.are([male])[icpsr.codes].tolist() == [False, True, False]
    assert [name for name, cells in columns.items() if cells.dated] == ["date", "rome", "local"]


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("two.RData", "several tables: women, men. Choose one, as in .*two.RData/women"),
        ("two.RData/kids", "no table 'kids'. Choose from: women, men"),
        ("none.RData", "no table .*only numbers, helper"),
        ("nested.rds", "column 'nested': this is a list"),
        ("endless.rds", "20,000,000 rows"),
    ],
)
def test_what_is_no_survey_is_refused(name, cause, folder):
    with pytest.raises(MaplesError, match=cause):
        columns_of(folder / name, ["id", "sex", "ybirth"])


@pytest.fixture
def small(tmp_path):
    rdata.write_rds(tmp_path / "s.rds", pd.DataFrame({f"v{n}": [1.5] * 30 for n in range(30)}))
    return tmp_path / "s.rds"


@pytest.mark.parametrize("limit", ["ROWS", "COLUMNS", "UNPACKED_BYTES"])
def test_the_limits_hold_before_the_file_is_parsed(limit, small, monkeypatch):
    monkeypatch.setattr(limits, limit, 20)
    monkeypatch.setattr(r_objects, "parse", None)
    with pytest.raises(MaplesError, match="too large: the limit is 20 "):
        open_source(small)


def test_text_is_passed_over_and_still_counts_against_the_limit(tmp_path, monkeypatch):
    rdata.write_rda(
        path := tmp_path / "s.rda", {"s": pd.DataFrame({"name": ["ab", "", "é"] * 10}, dtype=object)}
    )
    assert isinstance(
        r_objects.read_objects(Content.of(path).decompressed())["s"].items()[0].parsed.value, Texts
    )
    assert texts_of(path) == {"name": ["ab", "", "é"] * 10}
    monkeypatch.setattr(limits, "ROWS", 20)
    with pytest.raises(MaplesError, match="the limit is 20 rows"):
        open_source(path)


@pytest.mark.parametrize("unpack", [bytes, gzip.decompress])
def test_a_file_cut_short_is_refused(unpack, small):
    small.write_bytes(unpack(small.read_bytes())[:-90])
    with pytest.raises(MaplesError, match="damaged"):
        open_source(small)
