"""The export for MicSim, in plain R."""

import shutil
import subprocess

import numpy as np
import pytest

from maples import fit_profile, read_survey, synthetic_survey
from maples.analyses.projection.micsim import write_export
from maples.analyses.projection.rates import rates_by_education


@pytest.fixture(scope="module")
def survey():
    return read_survey(synthetic_survey("netherlands", 8000))


def test_education_under_the_joint_model_is_centred_on_the_baseline(survey):
    profile = fit_profile(survey, "TR11", "women", wl=20, model="joint")
    rates = rates_by_education([profile]).query("age == 30").set_index("education")["rate"]
    assert rates.drop("all").min() < rates["all"] == profile.rate(30) < rates.drop("all").max()


@pytest.mark.skipif(not shutil.which("Rscript"), reason="needs R: install r-base-core")
def test_the_r_functions_give_the_rates_of_the_csv(survey, tmp_path):
    profiles = [fit_profile(survey, name, "women", wl=20, cpa=name == "TR1") for name in ("TR1", "TR11")]
    (folder := tmp_path / "my export").mkdir()
    write_export(rates := rates_by_education(profiles), True, folder / "rates.csv", folder / "rates.R")
    script = """
        source("my export/rates.R")
        cat(format(mapply(function(name, age) get(name)(age, 2020.5), rates$name, rates$age), digits = 12))
        at <- function(f, age) f(age, 2020.25)
        stopifnot(at(TR1_women_all, c(29.5, 5)) == c(at(TR1_women_all, 30), 0))
        stopifnot(at(TR11_women_all, 29.5) == at(TR11_women_all, 29))
        from <- "women/tertiary/alone/never_married/childless"
        stopifnot(transitionMatrix[from, sub("never_married", "married", from)] == "TR1_women_tertiary")
        stopifnot(sum(transitionMatrix[from, ] != "0") == 3, transitionMatrix[, "dead"] == "mortRates")
        stopifnot(sapply(setdiff(transitionMatrix, "0"), exists))
    """
    done = subprocess.run(["Rscript", "-"], input=script, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    np.testing.assert_allclose(np.array(done.stdout.split(), float), rates["rate"], rtol=1e-9)
    assert "synthetic" in done.stderr
