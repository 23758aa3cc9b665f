"""A fingerprint of the code and the libraries that a script uses, which Snakemake does not look into."""

import hashlib
import re
import sys
from functools import cache
from pathlib import Path

from maples.resources import PACKAGE, PUBLISHED, schema_files
from maples.versions import file_sha256, installed_version

# Scanning the text takes a few milliseconds at each start; parsing it would take a few hundred.
_IMPORT = re.compile(r"^ *(?:from (maples[\w.]*) import (\([^)]*\)|.*)|import (maples[\w.]*))", re.MULTILINE)
_LIBRARY = re.compile(
    r"^ *(?:from (\w+)[\w.]* import |import (\w+)[\w.]*(?: as \w+)?(?:  #.*)?$)", re.MULTILINE
)

_INSTALLED_AS = {"PIL": "pillow", "yaml": "pyyaml"}
_CHANGE_NO_RESULT = {"jsonschema", "maples", "referencing", "rich", "threadpoolctl", "typer"}
# What a library computes with, or reads with, though maples need not import it beside it.
_RESTS_ON = {
    "matplotlib": {"numpy", "pillow"},
    "pandas": {"numpy"},
    "pygam": {"numpy", "scipy"},
    "scipy": {"numpy"},
}


def code_hash(script: Path) -> str:
    digest = hashlib.sha256(repr(sys.version_info[:2]).encode())
    files = files_used(script)
    for content in sorted(map(_digest, files)):
        digest.update(content)
    for library in sorted(libraries_used(files)):
        digest.update(f"{library} {installed_version(library)}".encode())
    return digest.hexdigest()[:16]


def libraries_used(files: set[Path]) -> set[str]:
    """By the names that they are installed under."""
    imported = {name for file in files if file.suffix == ".py" for name in imported_libraries(file)}
    imported -= _CHANGE_NO_RESULT
    return imported.union(*(_RESTS_ON.get(name, ()) for name in imported))


@cache
def imported_libraries(source: Path) -> set[str]:
    names = {first or second for first, second in _LIBRARY.findall(_text(source))}
    return {
        _INSTALLED_AS.get(name, name.lower().replace("_", "-")) for name in names - sys.stdlib_module_names
    }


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
def _text(source: Path) -> str:
    return source.read_text(encoding="utf-8")


@cache
def _digest(path: Path) -> bytes:
    return file_sha256(path).encode()


@cache
def _uses(source: Path) -> list[Path]:
    text = _text(source)
    modules = []
    for package, names, plain in _IMPORT.findall(text):
        modules += (
            [plain] if plain else [package, *(f"{package}.{name}" for name in re.findall(r"\w+", names))]
        )
    sources = [_module_files()[module] for module in modules if module in _module_files()]

    # Data counts if its name stands in quotes: a file or folder beside the module, or a schema.
    quoted = set(re.findall(r'"([\w.-]+)["/]', text))
    data = [path for path in _data_in(source.parent) if path.name in quoted]
    if "maples.schema" in modules:
        data += [path for name, path in schema_files().items() if name in quoted]
    if "maples.resources.PUBLISHED" in modules:
        data.append(PUBLISHED)
    files = [file for path in data for file in (path.rglob("[!.]*") if path.is_dir() else [path])]
    return sources + [file for file in files if file.is_file()]


@cache
def _module_files() -> dict[str, Path]:
    """By the name that each is imported under."""
    return {
        ".".join(file.parts[len(PACKAGE.parts) - 1 :])[: -len(".py")]: file for file in PACKAGE.rglob("*.py")
    }


@cache
def _data_in(folder: Path) -> list[Path]:
    return [path for path in folder.iterdir() if path.suffix != ".py" and not any(path.glob("*.py"))]
