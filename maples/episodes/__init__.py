"""Persons → events and exposure: transitions, window, covariates."""
