"""Snakemake forgets the files of a scenario that has left the config, and they would pass for current."""

from collections.abc import Collection
from pathlib import Path


def remove_stale_lives(folder: Path, steps: Path, current: Collection[str]) -> None:
    """Remove from `folder` the lives of every scenario but the `current` ones.

    Each scenario ever simulated has a folder in `steps`. A file of any other name is a user's, and stays.
    """
    for path in folder.glob("*.parquet"):
        if path.stem not in current and (steps / path.stem).is_dir():
            path.unlink()
