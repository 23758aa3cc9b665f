"""Files that come with other pip packages."""

from importlib.util import find_spec
from pathlib import Path


def packaged_file(package: str, file: str) -> Path:
    # The package is not imported: matplotlib is slow to load, and matplotlib_fontja changes rcParams.
    spec = find_spec(package)
    if spec is None or spec.origin is None:
        raise ModuleNotFoundError(f"No module named '{package}'", name=package)
    return Path(spec.origin).parent / file
