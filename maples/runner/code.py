"""A fingerprint of the code that a script uses. Snakemake does not look inside imported modules."""

import hashlib
import re
from functools import cache
from pathlib import Path

from maples.resources import PACKAGE, PUBLISHED, schema_files

# Scanning the text takes a few milliseconds at each start; parsing it would take a few hundred.
_IMPORT = re.compile(r"^\s*(?:from (maples[\w.]*) import (\([^)]*\)|.*)|import (maples[\w.]*))", re.MULTILINE)


def code_hash(script: Path) -> str:
    digest = hashlib.sha256()
    for content in sorted(_digest(path) for path in files_used(script)):
        digest.update(content)
    return digest.hexdigest()[:16]


def files_used(script: Path) -> set[Path]:
    """The script, the package's modules that it imports directly or not, and the data that those name."""
    found, waiting = set(), [script]
    while waiting:
        path = waiting.pop()
        if path not in found:
            found.add(path)
            waiting += _uses(path) if path.suffix == ".py" else []
    return found


@cache
def _digest(path: Path) -> bytes:
    return hashlib.sha256(path.read_bytes()).digest()


@cache
def _uses(source: Path) -> list[Path]:
    text = source.read_text(encoding="utf-8")
    modules = []
    for package, names, plain in _IMPORT.findall(text):
        modules += (
            [plain] if plain else [package, *(f"{package}.{name}" for name in re.findall(r"\w+", names))]
        )
    candidates = [PACKAGE.parent.joinpath(*module.split(".")).with_suffix(".py") for module in modules]

    # Data counts if its name stands in quotes: a file or folder beside the module, or a schema.
    quoted = set(re.findall(r'"([\w.-]+)["/]', text))
    data = [path for path in _data_in(source.parent) if path.name in quoted]
    if "maples.schema" in modules:
        data += [path for name, path in schema_files().items() if name in quoted]
    if "maples.resources.PUBLISHED" in modules:
        data.append(PUBLISHED)
    candidates += [file for path in data for file in (path.rglob("[!.]*") if path.is_dir() else [path])]
    return [path for path in candidates if path.is_file()]


@cache
def _data_in(folder: Path) -> list[Path]:
    return [path for path in folder.iterdir() if path.suffix != ".py" and not (path / "__init__.py").exists()]
