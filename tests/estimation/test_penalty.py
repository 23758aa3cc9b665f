"""Large surveys in which the old have no events: the log rate there falls without end as the penalty does."""

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from maples.estimation.penalty import choose_penalty
from maples.estimation.poisson import Regression
from maples.estimation.spline import thin_plate


def births(seed):
    """A regression of 100 to 30 million years at each age, with a jagged schedule that ends by 50."""
    rng = np.random.default_rng(seed)
    age = np.arange(13, rng.integers(60, 100))
    exposure = 10 ** rng.uniform(2, 7.5) * np.minimum(1, np.linspace(8, 0.01, len(age)))
    rate = 0.12 * np.exp(-(((age - rng.uniform(22, 32)) / rng.uniform(4, 9)) ** 2))
    rate *= (age > 14) * (age < rng.integers(40, 50)) * np.repeat(rng.uniform(0.8, 1.2, 40), 3)[: len(age)]
    spline = thin_plate(age)
    return Regression(
        spline.columns(age), spline.penalised, rng.poisson(exposure * rate) * 1.0, exposure
    ), age


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("smoothing", ["ubre", "reml"])
@given(st.integers(0, 10_000))
@example(175)
@example(225)
@example(281)
def test_the_fit_gives_back_the_events_and_their_mean_age(smoothing, seed):
    regression, age = births(seed)

    fit = choose_penalty(regression, smoothing)

    # Neither the constant nor the slope is penalised, so the likelihood equations say so.
    assert fit.expected.sum() == pytest.approx(regression.events.sum(), rel=1e-4)
    assert fit.expected @ age == pytest.approx(regression.events @ age, rel=1e-4)
