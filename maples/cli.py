"""The `maples` command. Numerical libraries are imported inside the commands, so that `--help` is quick."""

import atexit
import gc
import inspect
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

import typer

import maples
from maples.commands.choice import SurveyChoice, columns_block, linked_files, unknown_codes, where_conditions
from maples.errors import MaplesError
from maples.runner.console import allow_any_encoding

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


ClockName = Annotated[str | None, _option("In place of the transition's own clock.", "age|duration")]
PlotFile = Annotated[Path | None, _option("Also write the plot, as .png, .pdf or .svg.", "FILE")]


def _choose_survey(
    survey: Annotated[Path | None, typer.Argument(help="The survey file.", show_default=False)] = None,
    country: Annotated[
        str | None, _option("Take the survey and its settings from this country of the config.")
    ] = None,
    config: Annotated[Path | None, _option("The config for --country; by default config.yaml.")] = None,
    unknown: Annotated[
        list[str] | None, _option("A code for 'happened, date unknown'. May be repeated.", "CODE")
    ] = None,
    preset: Annotated[str | None, _option("dhs, ess9, harmonized_histories, mics or nsfg.", "NAME")] = None,
    where: Annotated[
        list[str] | None, _option("Keep these rows, as cntry=IT or region=1,2.", "COLUMN=VALUES")
    ] = None,
    columns: Annotated[
        str | None, _option("A mapping as under `columns`: YAML text, or a file of it.", "YAML")
    ] = None,
    dictionary: Annotated[Path | None, _option("The Stata dictionary of fixed-width text.", "FILE")] = None,
    linked: Annotated[list[str] | None, _option("A linked file, as births=FILE.", "NAME=FILE")] = None,
    linked_dictionary: Annotated[
        list[str] | None, _option("The dictionary of a linked file.", "NAME=FILE")
    ] = None,
    sample: Annotated[
        str | None, _option("Who was interviewed: all, ever_married or mothers.", "WHO")
    ] = None,
    shift_months: Annotated[int | None, _option("Added to every date, for another calendar.")] = None,
    earliest_age: Annotated[
        float | None, _option("A marriage, union or birth before this age is an error (14).")
    ] = None,
    seed: Annotated[int | None, _option("Seed of the month draws (2007).")] = None,
) -> SurveyChoice:
    """The argument and the flags that every command on a survey has."""
    flags = {
        "unknown": unknown_codes(unknown),
        "preset": preset,
        "where": where_conditions(where),
        "columns": columns_block(columns),
        "dictionary": dictionary,
        "linked": linked_files(linked, linked_dictionary),
        "sample": sample,
        "shift_months": shift_months,
        "earliest_age": earliest_age,
        "seed": seed,
    }
    return SurveyChoice(
        survey, config, country, {key: value for key, value in flags.items() if value is not None}
    )


def _on_a_survey(command: Callable[..., None]) -> Callable[..., None]:
    """A command whose first parameter is a `SurveyChoice`, with those of `_choose_survey` in its place.

    One that has a `survey` of its own takes only the flags that say how to read it.
    """
    shared = dict(inspect.signature(_choose_survey).parameters)
    own = list(inspect.signature(command).parameters.values())[1:]
    if any(each.name == "survey" for each in own):
        shared = {name: each for name, each in shared.items() if name not in ("survey", "country", "config")}

    def with_flags(**arguments: Any) -> None:
        command(_choose_survey(**{name: arguments.pop(name) for name in shared}), **arguments)

    # Typer finds a command's flags in its signature.
    parameters = [each.replace(kind=each.KEYWORD_ONLY) for each in (*own, *shared.values())]
    with_flags.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    with_flags.__annotations__ = {each.name: each.annotation for each in parameters}
    with_flags.__name__, with_flags.__doc__ = command.__name__, command.__doc__
    return with_flags


def _show_version(asked: bool) -> None:
    if asked:
        print(f"maples {maples.__version__}")
        raise typer.Exit


@app.callback()
def _root(version: Annotated[bool, typer.Option("--version", callback=_show_version)] = False) -> None:
    pass


@app.command()
@_on_a_survey
def init(
    choice: SurveyChoice,
    folder: Annotated[Path, typer.Argument(metavar="DIR")] = Path(),
    survey: Annotated[list[Path] | None, _option("Your survey file. May be repeated.", "FILE")] = None,
    country: Annotated[
        str | None, _option("Its key in the config; by default the file's name.", "NAME")
    ] = None,
) -> None:
    """Start a project for your survey, or without one the demonstration. No file is overwritten."""
    from maples.commands.project import init_project

    print(init_project(folder, survey or (), country, choice.flags))


@app.command(context_settings={"allow_extra_args": True, "ignore_unknown_options": True})
def run(context: typer.Context, folder: Annotated[str, typer.Argument(metavar="DIR")] = ".") -> None:
    """Build what DIR/config.yaml asks for. Further arguments go to Snakemake."""
    from maples.commands.project import run_project

    run_project(folder, context.args)


@app.command(context_settings={"allow_extra_args": True})
@_on_a_survey
def check(
    choice: SurveyChoice,
    context: typer.Context,
    ids: Annotated[bool, typer.Option("--ids", help="List who fails each check. Do not share this.")] = False,
) -> None:
    """Show what a survey holds, what fails which check, and which transitions it supports.

    Name several files to get the `surveys` block that reads them together.
    """
    from maples.commands.check import check_command
    from maples.commands.check_files import check_files

    if not (choice.survey and context.args):
        _print(check_command(choice, ids))
    elif choice.country or choice.config:
        raise MaplesError("Name either several files, or a country of the config.")
    else:
        _print(check_files([choice.survey, *map(Path, context.args)], choice.flags, ids))


@app.command()
@_on_a_survey
def fit(
    choice: SurveyChoice,
    transition: Annotated[str, _option("TR1 to TR17, TR2D, TR9D, or with --country one of the config.")],
    sex: Annotated[str, _option("men or women.")],
    plot: PlotFile = None,
    wl: Annotated[int | None, _option("Years in the observation window (5).")] = None,
    until: Annotated[int | None, _option("Close the window on 31 December of this year.", "YEAR")] = None,
    clock: ClockName = None,
    minage: Annotated[int | None, _option("Lowest age fitted (15).")] = None,
    maxage: Annotated[int | None, _option("Highest age fitted (100).")] = None,
    cpa: Annotated[str | None, _option("Cohort-period rates (true). Also --no-cpa.", "true|false")] = None,
    nmin: Annotated[float | None, _option("Fewest events for a fit (30).")] = None,
    lft: Annotated[
        str | None, _option("Flatten the young tail (auto). Also --no-lft.", "true|false|auto")
    ] = None,
    rgt: Annotated[
        str | None, _option("Flatten the old tail (auto). Also --no-rgt.", "true|false|auto")
    ] = None,
    smoothing: Annotated[str | None, _option("ubre (the default) or reml.")] = None,
    model: Annotated[str | None, _option("separate (the default), joint or smooth.")] = None,
    imputations: Annotated[int | None, _option("How often missing months are drawn (1).")] = None,
    extrapolate_to: Annotated[
        int | None, _option("Continue the profile to this age or duration.", "AGE")
    ] = None,
    covariates: Annotated[str | None, _option("In place of the transition's own, as EDU,MAR.")] = None,
    groups: Annotated[
        list[str] | None, _option("Where groups begin, as PERIOD=1990,1995.", "NAME=YEARS")
    ] = None,
) -> None:
    """Fit one profile, and write its profile.csv to standard output."""
    arguments = dict(locals())
    from maples.analyses.profiles.options import OPTION_NAMES
    from maples.commands.fit import fit_command
    from maples.output import csv_text

    options = {name: arguments[name] for name in (*OPTION_NAMES, "clock") if arguments.get(name) is not None}
    if covariates is not None:
        options["covariates"] = [name for name in covariates.split(",") if name.strip()]
    profile = fit_command(choice, transition, sex, options, plot)
    summary = str(profile)
    further_notes = [note for note in profile.fit.get("survey_notes", ()) if note not in summary]
    print(summary, *further_notes, sep="\n", file=sys.stderr)
    _print(csv_text(profile.table))


@app.command()
@_on_a_survey
def fertility(
    choice: SurveyChoice,
    months: Annotated[
        list[str] | None, _option("Months before the interview (36), or 61-120. May be repeated.", "MONTHS")
    ] = None,
    years: Annotated[
        list[str] | None, _option("A further period, as 2010-2014. May be repeated.", "YEARS")
    ] = None,
    by: Annotated[list[str] | None, _option("Fixed covariates or columns, as EDU,v025.", "NAMES")] = None,
    trend: Annotated[
        bool, typer.Option("--trend", help="Write the total fertility rate of each calendar year instead.")
    ] = False,
    plot: PlotFile = None,
) -> None:
    """Write the age-specific, total and general fertility rates to standard output."""
    from maples.commands.fertility import fertility_command, trend_command
    from maples.output import csv_text

    rates = (
        trend_command(choice, plot, months=months, years=years, by=by)
        if trend
        else fertility_command(choice, months, years, by, plot)
    )
    print(rates, file=sys.stderr)
    _print(csv_text(rates.table))


@app.command()
@_on_a_survey
def cohorts(
    choice: SurveyChoice,
    figures: Annotated[
        bool, typer.Option("--figures", help="Write the medians and the state at the interview instead.")
    ] = False,
    by: Annotated[
        list[str] | None, _option("Groups, as AGE,v025. COHORT:EDU crosses two (AGE,COHORT,EDU).", "NAMES")
    ] = None,
    plot: PlotFile = None,
) -> None:
    """Write the shares who had each event by each age or duration to standard output."""
    from maples.commands.cohorts import cohorts_command
    from maples.output import csv_text

    tables = cohorts_command(choice, by, plot)
    print(tables, file=sys.stderr)
    _print(csv_text(tables.figures if figures else tables.shares))


@app.command()
@_on_a_survey
def export(
    choice: SurveyChoice,
    out: Annotated[Path, _option("The file to write: .csv, .dta or .parquet.", "FILE")],
    transition: Annotated[str | None, _option("Write this transition's episodes, not the persons.")] = None,
    sex: Annotated[str | None, _option("Whose episodes: men or women.")] = None,
    wl: Annotated[int | None, _option("Years in the observation window (5).")] = None,
    until: Annotated[int | None, _option("Close the window on 31 December of this year.", "YEAR")] = None,
    clock: ClockName = None,
    cpa: Annotated[str | None, _option("Cohort-period ages (true). Also --no-cpa.", "true|false")] = None,
    covariates: Annotated[str | None, _option("In place of the transition's own, as EDU,MAR.")] = None,
    groups: Annotated[
        list[str] | None, _option("Where groups begin, as PERIOD=1990,1995.", "NAME=YEARS")
    ] = None,
    unchecked: Annotated[
        bool, typer.Option("--unchecked", help="Keep the persons' dates that fail a check.")
    ] = False,
) -> None:
    """Write the prepared persons, or the episodes of a transition. The file holds single persons."""
    from maples.commands.export import export_command

    flags = {"wl": wl, "until": until, "clock": clock, "cpa": cpa, "groups": groups}
    options: dict[str, Any] = {name: value for name, value in flags.items() if value is not None}
    if covariates is not None:
        options["covariates"] = [name for name in covariates.split(",") if name.strip()]
    print(*export_command(choice, out, transition, sex, options, unchecked), sep="\n", file=sys.stderr)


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
    # A quarter of a short command's time would go into collecting garbage, on import and at exit.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
    allow_any_encoding()
    arguments = sys.argv[1:]
    try:
        app(arguments if arguments[:1] == ["run"] else _standard(arguments), prog_name="maples")
    except MaplesError as error:
        sys.exit(f"Error: {error}")
    except OSError as error:
        sys.exit(f"Error: {error.filename or 'the output'}: {error.strerror}. Put that right and run again.")
