"""Seeded draws of coefficients, from which the bands of life tables and projections come."""

import zlib

import numpy as np

from maples.arrays import Floats


def generator(seed: int, *names: str) -> np.random.Generator:
    """Random numbers that depend on the seed and the names alone, not on what else a run has drawn."""
    return np.random.default_rng([zlib.crc32(str(part).encode()) for part in (seed, *names)])


def draw_coefficients(
    values: Floats, covariance: Floats, count: int, rng: np.random.Generator, freedom: int
) -> Floats:
    """`count` × coefficients, from the multivariate t distribution with the design's degrees of freedom.

    The middle 95% of any weighted sum of them is then its `limits`. All are NaN where there are no limits.
    """
    if freedom < 1 or not np.isfinite(covariance).all():
        return np.full((count, len(values)), np.nan)
    normal = rng.standard_normal((count, len(values))) @ square_root(covariance)
    return np.asarray(values + normal / np.sqrt(rng.chisquare(freedom, (count, 1)) / freedom))


def square_root(covariance: Floats) -> Floats:
    """R with R'R = covariance, which may be singular, as it is with fewer PSUs than coefficients.

    It comes from the symmetric root of the correlations, which depends neither on the signs that a machine
    gives to eigenvectors nor on the units of the coefficients.
    """
    errors = np.sqrt(np.maximum(covariance.diagonal(), 0))
    scale = np.where(errors > 0, errors, 1)
    sizes, directions = np.linalg.eigh((covariance + covariance.T) / 2 / np.outer(scale, scale))
    return np.asarray(directions * np.sqrt(np.maximum(sizes, 0)) @ directions.T * errors)
