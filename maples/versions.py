"""The versions of Python, maples and its libraries, which results record and depend on."""

import platform
from functools import cache
from importlib.metadata import distributions

import maples

_RECORDED = ("numpy", "pandas", "scipy", "pygam", "matplotlib", "snakemake")


@cache
def installed_version(library: str) -> str | None:
    for distribution in distributions(name=library):
        # `distribution.version` parses the whole description too, which makes each start a tenth slower.
        for line in (distribution.read_text("METADATA") or "").splitlines():
            if line.startswith("Version:"):
                return line.removeprefix("Version:").strip()
        return distribution.version
    return None


def versions() -> dict[str, str]:
    libraries = {name: version for name in _RECORDED if (version := installed_version(name))}
    return {"maples": maples.__version__, "python": platform.python_version(), **libraries}
