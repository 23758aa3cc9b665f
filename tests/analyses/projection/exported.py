"""The export for MicSim, without the workflow."""

import subprocess

from maples.analyses.official.result import estimated_baselines
from maples.analyses.projection.micsim import FILES, write_export
from maples.analyses.projection.rates import projection_rates
from tests.analyses.official.fitted import BIRTHS

ALL_BUT_WIDOWHOOD = ("TR1", "TR2", "TR4", "TR6", "TR7", "TR8", "TR9", "TR10", *BIRTHS)


def rates_of(profiles, tables):
    return projection_rates(profiles, estimated_baselines(profiles, tables), tables)


def export(rates, folder):
    folder.mkdir()
    write_export(rates, True, {key: folder / name for key, name in FILES.items()})
    return folder


def rscript(*arguments, **keywords):
    return subprocess.run(["Rscript", *map(str, arguments)], capture_output=True, text=True, **keywords)
