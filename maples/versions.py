"""The versions of Python, maples, its libraries and files, which results record and depend on."""

import hashlib
import platform
from functools import cache
from importlib.metadata import distributions
from pathlib import Path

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


def file_sha256(path: Path) -> str:
    """The checksum by which one version of a file is told from another."""
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
