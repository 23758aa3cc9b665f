"""`maples init` and `maples run`: the workflow, from the installed package."""

import os
import re
import shlex
import subprocess
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from maples.config.sources import from_command_line, from_file
from maples.errors import MaplesError
from maples.resources import ROOT
from maples.runner.console import tell_disk_trouble_plainly
from maples.runner.pool import available_cores

_IGNORED = """\
# Surveys, and everything about single persons, stay out of git.
/data/
/results/microdata/
/logs/
/.snakemake/
"""


def init_project(
    folder: Path, surveys: Sequence[Path] = (), key: str | None = None, flags: Mapping[str, Any] | None = None
) -> str:
    """What was written, what was there already, and what to do next.

    Without `surveys` it is the demonstration. `key` names their country, and `flags` say how to read them.
    """
    _check_folder(folder)
    config, run = folder / "config.yaml", f"maples run {_quoted(folder)}"
    if not surveys:
        if key or flags:
            raise MaplesError("These flags say how to read a survey. Name it too, with --survey FILE.")
        written = _write_project(folder, (ROOT / "config.yaml").read_bytes(), _IGNORED)
        return f"{written}\nPut surveys in {folder / 'data'}, edit the config, then: {run}"

    from maples.commands.first_config import first_config  # slow, since it reads surveys

    made, existed = first_config(folder, surveys, key, flags or {}), os.path.lexists(config)
    parts = [_write_project(folder, made.text.encode(), _IGNORED + _ignored_surveys(folder, made.files))]
    if existed:
        parts += [
            "The survey was not added to it. To add it, put this under `countries`:",
            made.entry.rstrip(),
        ]
    elif not made.unfinished:
        parts.append(made.entry.rstrip())
    if made.unfinished:
        check = f"maples check {_quoted(config)}"
        parts += [f"The config is not ready: edit {config}.", *made.unfinished]
        parts.append(f"Then see what the survey holds, and which settings suit it: {check}\nThen: {run}")
    else:
        parts.append(f"Next: {run}")
    return "\n\n".join(parts)


def _check_folder(folder: Path) -> None:
    """Snakemake reads braces in the folder's path as a wildcard, and fails if that is named by a number."""
    if braces := re.search(r"\{\s*\d\w*\s*[,}]", str(folder.resolve())):
        raise MaplesError(
            f"{folder.resolve()}: Snakemake cannot work in a folder whose path holds '{braces[0]}'. "
            "Choose one without braces."
        )


def _write_project(folder: Path, config: bytes, ignored: str) -> str:
    (folder / "data").mkdir(parents=True, exist_ok=True)
    lines = []
    for name, content in (("config.yaml", config), (".gitignore", ignored.encode())):
        try:
            with (folder / name).open("xb") as file:
                file.write(content)
            lines.append(f"Wrote {folder / name}")
        except FileExistsError:
            advice = "; see that it lists the surveys and results/microdata/" if name == ".gitignore" else ""
            lines.append(f"Kept {folder / name}, which exists already{advice}")
    return "\n".join(lines)


def _ignored_surveys(folder: Path, files: Sequence[Path]) -> str:
    """The lines of .gitignore for those that lie in the project, but not in data/."""
    folder, paths = folder.resolve(), [file.parent.resolve() / file.name for file in files]
    inside = [
        path for path in paths if path.is_relative_to(folder) and not path.is_relative_to(folder / "data")
    ]
    return "".join(
        "/" + re.sub(r"[*?\[ ]", r"\\\g<0>", path.relative_to(folder).as_posix()) + "\n" for path in inside
    )


def _quoted(path: Path) -> str:
    """As it is typed in this system's shell."""
    return subprocess.list2cmdline([path]) if os.name == "nt" else shlex.quote(str(path))


def run_project(folder: str, arguments: Sequence[str]) -> None:
    """Run Snakemake in this process, so that a signal to the command reaches it."""
    if folder.startswith("-"):
        folder, arguments = ".", [folder, *arguments]
    if not Path(folder).is_dir():
        raise MaplesError(f'{folder} is not a folder. Start a project there with: maples init "{folder}"')
    _check_folder(Path(folder))
    _read_configs_first(arguments)
    tell_disk_trouble_plainly()  # Snakemake writes to its cache before it reads the workflow
    from snakemake.cli import main

    arguments = with_shipped_profiles(arguments)
    # Of an option given twice, Snakemake takes the later. On a cluster, the cores are not this machine's.
    elsewhere = any(argument.startswith(("--profile", "--executor", "-e")) for argument in arguments)
    cores = [] if elsewhere else ["--cores", str(available_cores())]
    main(
        [
            "--snakefile",
            str(ROOT / "Snakefile"),
            "--directory",
            str(Path(folder).resolve()),
            *cores,
            *arguments,
        ]
    )


def _read_configs_first(arguments: Sequence[str]) -> None:
    """Snakemake reads these before the workflow can refuse them, and follows aliases without limit."""
    option = ""
    for argument in arguments:
        if argument.startswith("-"):
            option, _, argument = argument.partition("=")
        if option in ("--configfile", "--configfiles") and Path(argument).is_file():
            from_file(Path(argument))
        elif option in ("--config", "-C") and "=" in argument:
            from_command_line([argument])


def with_shipped_profiles(arguments: Sequence[str]) -> list[str]:
    """`--profile slurm` and `--profile=slurm` mean the shipped profile, unless the user has one there."""

    def located(name: str) -> str:
        shipped = ROOT / "profiles" / name
        is_own = Path(name).is_file() or any(Path(name).glob("*.yaml"))
        return str(shipped) if name and shipped.is_dir() and not is_own else name

    found = []
    for before, argument in zip(["", *arguments], arguments, strict=False):
        if argument.startswith("--profile="):
            found.append("--profile=" + located(argument.removeprefix("--profile=")))
        else:
            found.append(located(argument) if before == "--profile" else argument)
    return found
