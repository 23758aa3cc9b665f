"""The one Poisson core: penalised fit, design covariance, tests, pooling and draws."""
