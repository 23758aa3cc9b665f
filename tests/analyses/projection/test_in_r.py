"""The exported files in plain R, which needs no package."""

import io
import shutil

import numpy as np
import pandas as pd
import pytest

from tests.analyses.official.fitted import french_women
from tests.analyses.projection.exported import ALL_BUT_WIDOWHOOD, export, rates_of, rscript

pytestmark = pytest.mark.skipif(not shutil.which("Rscript"), reason="needs R: install r-base-core")

# Kolmogorov's forward equations by the midpoint rule, from nothing but the matrix and the functions it names.
FOLLOW_A_COHORT = """
    source("rates.R")
    model <- micsimModel("women", "%s")
    states <- rownames(model$transitionMatrix)
    functions <- model$transitionMatrix[, states]
    move <- which(functions != "0", arr.ind = TRUE)
    step <- 1 / 12
    middles <- seq(12 + step / 2, 40, by = step)
    hazards <- sapply(functions[move], function(name) get(name)(middles, 2000 + middles))
    present <- as.numeric(states == model$initState)
    parts <- model$stateSpace
    cat("age,left_home,married,birth1,birth2\\n")
    for (now in seq_along(middles)) {
      generator <- matrix(0, length(states), length(states))
      generator[move] <- hazards[now, ]
      diag(generator) <- -rowSums(generator)
      present <- present + step * (present + step / 2 * present %%*%% generator) %%*%% generator
      had <- cbind(
        parts$living != "parental_home", parts$marital != "never_married",
        parts$parity != "childless", !parts$parity %%in%% c("childless", "one_child")
      )
      if (now %%%% 12 == 0) cat(paste(c(12 + now / 12, present %%*%% had), collapse = ","), "\\n", sep = "")
    }
"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return export(rates_of(*french_women(ALL_BUT_WIDOWHOOD)), tmp_path_factory.mktemp("r") / "my export")


@pytest.mark.parametrize("education", ["all", "tertiary"])
def test_a_cohort_that_follows_the_matrix_has_the_shares_of_its_life_table(folder, education):
    done = rscript("-", input=FOLLOW_A_COHORT % education, cwd=folder)
    assert done.returncode == 0, done.stderr
    shares = pd.read_csv(io.StringIO(done.stdout), index_col="age").loc[[20, 25, 30, 40]]
    expected = french_women(ALL_BUT_WIDOWHOOD)[1].rows_of("women", education)
    np.testing.assert_allclose(shares, expected.loc[shares.index, shares.columns], atol=0.015)


def test_the_matrix_has_the_moves_of_a_life_and_no_others(tmp_path):
    folder = export(rates_of(*french_women(("TR1", "TR11", "TR12"))), tmp_path / "micsim")
    script = 'source("rates.R"); write.csv(micsimModel("women")$transitionMatrix)'
    matrix = pd.read_csv(io.StringIO(rscript("-", input=script, cwd=folder).stdout), index_col=0, dtype=str)
    assert list(matrix.columns) == [*matrix.index, "dead"] and set(matrix.pop("dead")) == {"mortRates"}
    found = {
        (*origin.split("/")[3:], *destination.split("/")[3:]): name.split("_")[0]
        for (origin, destination), name in matrix.stack().items()
        if name != "0"
    }
    expected = {("never_married", n, "married", n): "TR1" for n in ("childless", "one_child", "two_children")}
    for marital in ("never_married", "married"):
        expected[marital, "childless", marital, "one_child"] = "TR11"
        expected[marital, "one_child", marital, "two_children"] = "TR12"
    assert found == expected


def test_the_r_functions_give_the_rates_of_the_tables(folder, tmp_path):
    script = """
        source("my export/rates.R")
        cat(format(mapply(function(name, age) get(name)(age, 2020.5), rates$name, rates$age), digits = 12))
        at <- function(f, age) f(age, 2020.25)
        stopifnot(at(TR1_women_all, c(29.5, 5)) == c(at(TR1_women_all, 30), 0))
        smooth <- mapply(function(name, age) get(name)(age, 2020), stateRates$name, stateRates$age)
        stopifnot(abs(smooth - stateRates$rate) < 1e-9, sapply(setdiff(transitionMatrix, "0"), exists))
        model <- micsimModel("women", "tertiary")
        own <- model$transitionMatrix
        stopifnot(own == transitionMatrix[rownames(own), colnames(own)], own[, "dead"] == "mortRates")
        stopifnot(stateLabels(model$stateSpace) == rownames(own), nrow(own) <= 60)
        stopifnot(sum(transitionMatrix != "0") == nrow(allTransitions) + nrow(stateSpace))
        from <- "women/tertiary/alone/never_married/childless"
        stopifnot(startsWith(own[from, "women/tertiary/first_union/married/childless"], "TR1_women_tertiary"))
        stopifnot(moves[8, c("part", "from", "to")] == c("living", "alone", "first_union"))
        stopifnot(lengths(parts) == 5)
        spike <- stateRateFunction(data.frame(age = 40, rate = 0.5, cpa = "true"))
        stopifnot(abs(sum(spike(seq(30, 50, by = 0.01), 2020)) / 100 - 0.5) < 1e-3)
    """
    done = rscript("-", input=script, cwd=folder.parent)
    assert done.returncode == 0, done.stderr
    rates = pd.read_csv(folder / "rates.csv")["rate"]
    np.testing.assert_allclose(np.array(done.stdout.split(), float), rates, rtol=1e-9)
    assert "synthetic" in done.stderr
    assert "women tertiary" in rscript(folder / "example.R", "men", "all", 5, tmp_path / "x.csv").stderr


def test_an_export_without_rates_loads_and_says_so(tmp_path):
    folder = export([], tmp_path / "micsim")
    assert (
        "it needs the rates of TR1" in rscript(folder / "example.R", "women", "all", 5, tmp_path / "x").stderr
    )
