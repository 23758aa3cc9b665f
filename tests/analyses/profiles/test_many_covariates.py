"""The ways in which a model of many covariates saves work change none of its results."""

import numpy as np
import pandas as pd
import pytest

from benchmarks.levels import simulate
from maples import MaplesError, fit_profile
from maples.analyses.profiles import levels, published_model

OWN = {"covariates": {name: {"column": name.lower()} for name in ("C0", "C1")}}


def joint(covariates):
    options = {"wl": 35, "nmin": 3, "model": "joint", "covariates": covariates, "define": OWN}
    return fit_profile(simulate([3, 2], 1500), "TR11", "women", **options)


def test_columns_that_are_not_written_out_give_the_same_fit(monkeypatch):
    written = joint(["C0", "COHORT", "C1"])
    monkeypatch.setattr(published_model, "_MANY_ENTRIES", 0)
    summed = joint(["C0", "COHORT", "C1"])
    assert (written.fit["fitted_by"], summed.fit["fitted_by"]) == ("pygam", "pygam")
    for name in ("table", "effects", "combinations"):
        pd.testing.assert_frame_equal(getattr(summed, name), getattr(written, name), rtol=1e-4)
    for tests in (lambda fit: fit["steps"], lambda fit: list(fit["covariates"].values())):
        ours, theirs = (pd.DataFrame(tests(each.fit)).filter(like="pvalue") for each in (summed, written))
        pd.testing.assert_frame_equal(ours, theirs, rtol=1e-3)

    # All combinations at once are what each gives by itself.
    row = written.curves.combinations().query("age == 25").iloc[-1]
    alone = written.curves.band({name: row[name] for name in ("C0", "COHORT", "C1")})
    np.testing.assert_allclose(np.array(alone)[:, 25 - 15], row[["rate", "lower", "upper"]].astype(float))


def test_too_many_cells_are_refused_with_a_remedy(monkeypatch):
    monkeypatch.setattr(levels, "MOST_JOINT_ENTRIES", 500)
    with pytest.raises(MaplesError, match=r"C0, C1 cut the survey into .* can fit 100\. Name fewer"):
        joint(["C0", "C1"])
