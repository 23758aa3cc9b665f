"""The versions that results record."""

import platform
from functools import cache
from importlib.metadata import version

import maples


@cache
def versions() -> dict[str, str]:
    libraries = ("numpy", "pandas", "scipy", "pygam", "matplotlib", "snakemake")
    return {
        "maples": maples.__version__,
        "python": platform.python_version(),
        **{name: version(name) for name in libraries},
    }
