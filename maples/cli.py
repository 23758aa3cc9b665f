"""The `maples` command. Numerical libraries are imported inside the commands, so that `--help` is quick."""

import sys
from pathlib import Path
from typing import Annotated, Any

import typer

import maples
from maples.errors import MaplesError

app = typer.Typer(
    help="Age profiles of family and fertility events from retrospective surveys.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)


def _option(text: str, metavar: str | None = None) -> Any:
    return typer.Option(help=text, metavar=metavar, show_default=False)


Survey = Annotated[Path | None, typer.Argument(help="The survey file.", show_default=False)]
CountryKey = Annotated[
    str | None, _option("Take the survey and its settings from this country of the config.")
]
ConfigFile = Annotated[Path | None, _option("The config for --country; by default config.yaml.")]
Unknown = Annotated[
    list[str] | None, _option("A code for 'happened, date unknown'. May be repeated.", "CODE")
]
Preset = Annotated[str | None, _option("ess9, dhs or harmonized_histories.", "NAME")]
Where = Annotated[list[str] | None, _option("Keep these rows, as cntry=IT or region=1,2.", "COLUMN=VALUES")]
Columns = Annotated[str | None, _option("A mapping as under `columns`: YAML text, or a file of it.", "YAML")]
EarliestAge = Annotated[float | None, _option("A marriage, union or birth before this age is an error (14).")]
Seed = Annotated[int | None, _option("Seed of the month draws (2007).")]


def _show_version(asked: bool) -> None:
    if asked:
        print(f"maples {maples.__version__}")
        raise typer.Exit


@app.callback()
def _root(version: Annotated[bool, typer.Option("--version", callback=_show_version)] = False) -> None:
    pass


@app.command()
def init(folder: Annotated[Path, typer.Argument(metavar="DIR")] = Path()) -> None:
    """Start a project: a config.yaml to edit, and a folder for surveys. No file is overwritten."""
    from maples.commands.project import init_project

    print(init_project(folder))


@app.command(context_settings={"allow_extra_args": True, "ignore_unknown_options": True})
def run(context: typer.Context, folder: Annotated[str, typer.Argument(metavar="DIR")] = ".") -> None:
    """Build what DIR/config.yaml asks for. Further arguments go to Snakemake."""
    from maples.commands.project import run_project

    run_project(folder, context.args)


@app.command()
def check(
    survey: Survey = None,
    ids: Annotated[bool, typer.Option("--ids", help="List who fails each check. Do not share this.")] = False,
    country: CountryKey = None,
    config: ConfigFile = None,
    unknown: Unknown = None,
    preset: Preset = None,
    where: Where = None,
    columns: Columns = None,
    earliest_age: EarliestAge = None,
    seed: Seed = None,
) -> None:
    """Show what a survey holds, what fails which check, and which transitions it supports."""
    from maples.commands.surveys import check_command, reading_flags

    flags = reading_flags(unknown, preset, where, columns, earliest_age, seed)
    _print(check_command(survey, config, country, flags, ids))


@app.command()
def fit(
    transition: Annotated[str, _option("TR1 to TR17, or with --country one that the config defines.")],
    sex: Annotated[str, _option("men or women.")],
    survey: Survey = None,
    plot: Annotated[Path | None, _option("Also write the plot, as .png, .pdf or .svg.", "FILE")] = None,
    wl: Annotated[int | None, _option("Years in the observation window (5).")] = None,
    minage: Annotated[int | None, _option("Lowest age fitted (15).")] = None,
    maxage: Annotated[int | None, _option("Highest age fitted (100).")] = None,
    cpa: Annotated[str | None, _option("Cohort-period rates (true). Also --no-cpa.", "true|false")] = None,
    nmin: Annotated[float | None, _option("Fewest events for a fit (30).")] = None,
    lft: Annotated[str | None, _option("Flatten the young tail (true). Also --no-lft.", "true|false")] = None,
    rgt: Annotated[str | None, _option("Flatten the old tail (true). Also --no-rgt.", "true|false")] = None,
    smoothing: Annotated[str | None, _option("ubre (the default) or reml.")] = None,
    model: Annotated[str | None, _option("separate (the default) or joint.")] = None,
    imputations: Annotated[int | None, _option("How often missing months are drawn (1).")] = None,
    extrapolate_to: Annotated[int | None, _option("Continue the profile to this age.", "AGE")] = None,
    covariates: Annotated[str | None, _option("In place of the transition's own, as EDU,MAR.")] = None,
    country: CountryKey = None,
    config: ConfigFile = None,
    unknown: Unknown = None,
    preset: Preset = None,
    where: Where = None,
    columns: Columns = None,
    earliest_age: EarliestAge = None,
    seed: Seed = None,
) -> None:
    """Fit one profile, and write its profile.csv to standard output."""
    arguments = dict(locals())
    from maples.analyses.profiles.options import OPTION_NAMES
    from maples.commands.surveys import fit_command, reading_flags
    from maples.output import csv_text

    options = {name: arguments[name] for name in OPTION_NAMES if arguments[name] is not None}
    if covariates is not None:
        options["covariates"] = [name for name in covariates.split(",") if name.strip()]
    flags = reading_flags(unknown, preset, where, columns, earliest_age, seed)
    profile = fit_command(survey, config, country, transition, sex, flags | options, plot)
    print(profile, file=sys.stderr)
    _print(csv_text(profile.table))


def _print(text: str) -> None:
    """The same bytes on every system, whatever its code page and line ends."""
    sys.stdout.buffer.write(text.encode("utf-8", "replace"))
    sys.stdout.flush()


def _standard(arguments: list[str]) -> list[str]:
    """`--cpa` and `--no-cpa` as `--cpa true` and `--cpa false`, and `--earliest_age` as `--earliest-age`."""
    standard = []
    for argument, following in zip(arguments, [*arguments[1:], ""], strict=False):
        name, equals, value = argument.partition("=")
        if name.removeprefix("--no-") in ("cpa", "lft", "rgt") and name.startswith("--no-"):
            standard += [f"--{name[5:]}", "false"]
        elif argument in ("--cpa", "--lft", "--rgt") and (
            not following.isalnum() or Path(following).exists()
        ):
            standard += [argument, "true"]
        else:
            standard.append(name.replace("_", "-") + equals + value if name.startswith("--") else argument)
    return standard


def main() -> None:
    arguments = sys.argv[1:]
    try:
        app(arguments if arguments[:1] == ["run"] else _standard(arguments), prog_name="maples")
    except MaplesError as error:
        sys.exit(f"Error: {error}")
    except OSError as error:
        sys.exit(f"Error: {error.filename or 'the output'}: {error.strerror}. Put that right and run again.")
