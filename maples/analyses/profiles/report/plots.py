"""The plot of a profile, for the library and the command line."""

from matplotlib.figure import Figure

from maples.analyses.profiles.report.describe import ProfileTables, describe
from maples.analyses.profiles.report.sheet import profile_sheet
from maples.report.sheet_figure import as_figure


def plot_profile(profile: ProfileTables, label: str | None = None, published: str | None = None) -> Figure:
    """The plot of a profile, fitted or not. It shows in a notebook, and `savefig` writes it.

    `label` names the country in the title. `published` is `france`, `italy` or `netherlands`, to draw that
    country's published profile beside this one.
    """
    return as_figure(profile_sheet(describe(profile, published), label))
