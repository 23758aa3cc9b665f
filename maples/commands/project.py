"""`maples init` and `maples run`: the workflow, from the installed package."""

from collections.abc import Sequence
from pathlib import Path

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


def init_project(folder: Path) -> str:
    """What was written, and what was there already."""
    (folder / "data").mkdir(parents=True, exist_ok=True)
    lines = []
    for name, content in (
        ("config.yaml", (ROOT / "config.yaml").read_bytes()),
        (".gitignore", _IGNORED.encode()),
    ):
        try:
            with (folder / name).open("xb") as file:
                file.write(content)
            lines.append(f"Wrote {folder / name}")
        except FileExistsError:
            advice = "; see that it lists data/ and results/microdata/" if name == ".gitignore" else ""
            lines.append(f"Kept {folder / name}, which exists already{advice}")
    return "\n".join(
        [*lines, f'Put surveys in {folder / "data"}, edit the config, then: maples run "{folder}"']
    )


def run_project(folder: str, arguments: Sequence[str]) -> None:
    """Run Snakemake in this process, so that a signal to the command reaches it."""
    if folder.startswith("-"):
        folder, arguments = ".", [folder, *arguments]
    if not Path(folder).is_dir():
        raise MaplesError(f'{folder} is not a folder. Start a project there with: maples init "{folder}"')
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
        return str(shipped) if name and shipped.is_dir() and not Path(name).exists() else name

    found = []
    for before, argument in zip(["", *arguments], arguments, strict=False):
        if argument.startswith("--profile="):
            found.append("--profile=" + located(argument.removeprefix("--profile=")))
        else:
            found.append(located(argument) if before == "--profile" else argument)
    return found
