"""Where the workflow and its data lie: inside the package in a wheel, beside it in a checkout."""

from functools import cache
from pathlib import Path

PACKAGE = Path(__file__).resolve().parent
ROOT = PACKAGE / "_shipped" if (PACKAGE / "_shipped").is_dir() else PACKAGE.parent
SNAKEFILE = str(ROOT / "Snakefile")
"""For the `snakefile:` of a `module` in another workflow."""
SCHEMAS = ROOT / "workflow" / "schemas"
PUBLISHED = ROOT / "data" / "published"


@cache
def schema_files() -> dict[str, Path]:
    """By name: the schemas of the config, and those that lie in an analysis's folder."""
    files = [*SCHEMAS.glob("*.schema.yaml"), *PACKAGE.glob("analyses/*/*.schema.yaml")]
    return {file.name.removesuffix(".schema.yaml"): file for file in files}
