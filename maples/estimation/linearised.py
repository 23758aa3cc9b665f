"""Curves of log rates as linear functions of a model's coefficients: the delta method."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.linalg import block_diag
from scipy.special import logsumexp

from maples.arrays import Floats, Ints
from maples.estimation.draws import draw_coefficients
from maples.estimation.pooling import Estimate


@dataclass(frozen=True, eq=False)
class LogCurves:
    value: Floats
    """Curves × ages."""
    gradient: Floats
    """Curves × ages × coefficients."""
    covariance: Floats
    """Of the coefficients."""

    @property
    def estimate(self) -> Estimate:
        flat = self.gradient.reshape(-1, self.gradient.shape[-1])  # one large product is quicker than many
        return Estimate(self.value, (flat @ self.covariance * flat).sum(axis=-1).reshape(self.value.shape))

    def __add__(self, other: "LogCurves") -> "LogCurves":
        """Of the same model. A single curve is added to each of the others."""
        return replace(self, value=self.value + other.value, gradient=self.gradient + other.gradient)

    def at(self, places: Ints) -> "LogCurves":
        """The curves at these places among their ages."""
        return replace(self, value=self.value[:, places], gradient=self.gradient[:, places])

    def total(self, places: Sequence[int]) -> "LogCurves":
        """The sum of some of the curves, as one."""
        value, gradient = (part[list(places)].sum(axis=0)[None] for part in (self.value, self.gradient))
        return replace(self, value=value, gradient=gradient)

    def totals(self, places: Ints) -> Estimate:
        """The estimate of `total` for each row of `places`, from the covariance of the curves at each age."""
        by_age = self.gradient.transpose(1, 0, 2)
        between = (by_age @ self.covariance @ by_age.transpose(0, 2, 1)).transpose(1, 2, 0)
        variance = sum(between[one, other] for one in places.T for other in places.T)
        return Estimate(self.value[places].sum(axis=1), np.asarray(variance))

    def relative_to_mean(self, weights: Floats) -> "LogCurves":
        """Each rate ÷ the mean of the rates at its age. `weights` are curves × ages, and positive."""
        weighted = self.value + np.log(weights / weights.sum(axis=0))
        log_mean = logsumexp(weighted, axis=0)
        mean_gradient = (np.exp(weighted - log_mean)[..., None] * self.gradient).sum(axis=0)
        return replace(self, value=self.value - log_mean, gradient=self.gradient - mean_gradient)

    def draws(self, count: int, rng: np.random.Generator, freedom: int) -> Floats:
        """`count` × curves × ages."""
        errors = draw_coefficients(np.zeros(len(self.covariance)), self.covariance, count, rng, freedom)
        return np.asarray(self.value + np.tensordot(errors, self.gradient, axes=(1, 2)))


def stacked(parts: Sequence[LogCurves]) -> LogCurves:
    """The curves of one model, one after the other."""
    value, gradient = np.concatenate([p.value for p in parts]), np.concatenate([p.gradient for p in parts])
    return LogCurves(value, gradient, parts[0].covariance)


def pooled(imputations: Sequence[LogCurves]) -> LogCurves:
    """The mean curves, with the sampling error of the first imputation and Rubin's variance between all.

    For the latter each imputation adds a coefficient, whose gradient is its distance from the mean.
    """
    first, count = imputations[0], len(imputations)
    if count == 1:
        return first
    values = np.stack([each.value for each in imputations], axis=-1)
    mean = values.mean(axis=-1)
    gradient = np.concatenate([first.gradient, values - mean[..., None]], axis=-1)
    return LogCurves(
        mean, gradient, block_diag(first.covariance, np.eye(count) * (1 + 1 / count) / (count - 1))
    )
