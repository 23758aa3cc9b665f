"""Where the workflow and its data lie: inside the package in a wheel, beside it in a checkout."""

from pathlib import Path

PACKAGE = Path(__file__).resolve().parent
ROOT = PACKAGE / "_shipped" if (PACKAGE / "_shipped").is_dir() else PACKAGE.parent
SCHEMAS = ROOT / "workflow" / "schemas"
PUBLISHED = ROOT / "data" / "published"
