"""Rates for a projection: one table of them, and the export for MicSim."""

from maples.analysis import Analysis

ANALYSIS: Analysis[None] = Analysis(
    name="projection",
    read_settings=lambda country: None,
    results=lambda settings: [
        "{country}/projection_rates.csv",
        "{country}/micsim/rates.csv",
        "{country}/micsim/rates.R",
    ],
)
