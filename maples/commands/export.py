"""`maples export` and `maples.episode_table`: single persons and their episodes, for other tools."""

import warnings
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import pandas as pd

from maples.analyses.profiles.asked import checked_call
from maples.commands.choice import SurveyChoice
from maples.episodes.definitions import Definitions
from maples.episodes.extras import Extras
from maples.episodes.frame import episode_frame
from maples.episodes.window import Window
from maples.errors import MaplesError
from maples.notes.note import Note
from maples.options import DURATION
from maples.output import as_cell
from maples.survey.files.location import file_on_disk
from maples.survey.pooled import each_survey, in_survey
from maples.survey.read import SurveySource, read_survey
from maples.survey.survey import Survey

_OPTIONS = ("wl", "cpa", "until", "groups")
"""Those of a profile that bear on its episodes."""
_FORMATS = (".csv", ".dta", ".parquet")


def episode_table(
    survey: Survey | SurveySource,
    transition: str,
    sex: str,
    *,
    covariates: Sequence[str] | None = None,
    define: Mapping[str, Any] | Definitions | None = None,
    **options: Any,
) -> pd.DataFrame:
    """The episodes behind a profile, a row for each stretch in which no covariate changes (docs/export.md).

    The arguments are those of `fit_profile`, with the options `wl`, `cpa`, `until`, `groups` and `clock`.
    The table holds single persons. Its `attrs["notes"]` says who and what is missing from it.
    """
    asked = checked_call(transition, sex, covariates, define, options, _OPTIONS, "a table of episodes")
    chosen = asked.options
    window = Window(chosen.wl, chosen.cpa, chosen.until)
    return episode_frame(asked.read(survey), asked.transition, asked.sex, window, chosen.groups or {})


def export_command(
    choice: SurveyChoice,
    out: Path,
    transition: str | None,
    sex: str | None,
    options: Mapping[str, Any],
    unchecked: bool,
) -> list[str]:
    """Write the file, and give what to tell the user. With a country, its config gives the other options."""
    _check_flags(out, transition, sex, options, unchecked)
    country = choice.one_country()
    source, keywords = choice.source(country), choice.reading(country)
    if out.exists() and any(out.samefile(path) for path in _files_read(source, keywords)):
        raise MaplesError(f"--out {out}: this is a file of the survey, which would be lost. Name another.")

    notes: list[str]
    if transition and sex:
        if country:
            from maples.analyses.profiles.declaration import ANALYSIS

            request = country.settings_of(ANALYSIS).request(
                country.definitions.find("transitions", transition)
            )
            keywords |= {"define": country.definitions, "covariates": list(request.spec["covariates"])}
            keywords |= {name: getattr(request.windows[0], name) for name in _OPTIONS}
            keywords["clock"] = request.transition.clock
        table = episode_table(source, transition, sex, **(keywords | dict(options)))
        notes = [Note("export.episodes", rows=len(table), persons=table["person"].nunique(), file=str(out))]
        if table.attrs.pop("clock") == DURATION:
            notes.append(Note("export.by_duration"))
        notes += table.attrs.pop("notes")
    else:
        survey = read_survey(
            source, **keywords, **Extras.joined(country.extras.values() if country else ()).keywords
        )
        table = survey.to_frame(checked=not unchecked)
        notes = [Note("export.persons", persons=len(table), file=str(out)), *_on_persons(survey, unchecked)]
    _write(table, out)
    # Real persons stay confidential when synthetic ones stand beside them.
    mixed = any(isinstance(note, Note) and note.kind == "pooled.some_synthetic" for note in notes)
    return [
        *notes,
        Note("export.synthetic" if table["synthetic"].any() and not mixed else "export.single_persons"),
    ]


def _check_flags(
    out: Path, transition: str | None, sex: str | None, options: Mapping[str, Any], unchecked: bool
) -> None:
    if out.suffix.lower() not in _FORMATS:
        raise MaplesError(f"--out {out}: end the name in one of {', '.join(_FORMATS)}.")
    if out.is_dir():
        raise MaplesError(f"--out {out}: this is a folder. Name a file.")
    if transition and not sex:
        raise MaplesError("--transition needs --sex men or --sex women.")
    if transition and unchecked:
        raise MaplesError("--unchecked goes with the persons, since episodes need usable dates. Remove it.")
    if not transition and (flag := "sex" if sex else next(iter(options), "")):
        raise MaplesError(f"--{flag} goes with --transition. Name one, or remove it to export the persons.")


def _files_read(source: SurveySource, reading: Mapping[str, Any]) -> Iterator[Path]:
    if isinstance(source, Mapping):
        return (path for each in source.values() for path in _files_read(each["survey"], each))
    linked = [
        each["survey"] if isinstance(each, Mapping) else each
        for each in (reading.get("linked") or {}).values()
    ]
    paths = (file_on_disk(each) for each in (source, *linked) if not isinstance(each, pd.DataFrame))
    return filter(Path.exists, paths)


def _on_persons(survey: Survey, unchecked: bool) -> Iterator[str]:
    """Who is missing, and where the persons, read back, would not give what the survey gives."""
    yield from dict.fromkeys(note for sex in survey.sample for note in survey.notes(sex))
    for name, one in each_survey(survey).items():
        incomplete = [sex for sex, sample in one.sample.items() if sample.recent_births]
        yield from in_survey(name, (Note("export.births_left_empty", sex=sex) for sex in incomplete))
    if len(each_survey(survey)) > 1:
        yield Note("pooled.exported")
    if not unchecked and survey.births:
        unusable = np.isnan([survey.dates[name] for name in survey.births])
        if persons := int((unusable & np.isfinite(survey.reported_births())).any(axis=0).sum()):
            yield Note("export.dated_births_lost", persons=persons)
    if (drawn := survey.checks.query("check == 'months_drawn'"))["cases"].sum():
        yield Note("export.months_drawn", months=int(drawn["cases"].sum()))
        if "int" in set(drawn["date"]):
            yield Note("export.interviews_drawn")


def _write(table: pd.DataFrame, out: Path) -> None:
    """Whole or not at all, and nowhere but in the folder that was named."""
    out.parent.mkdir(parents=True, exist_ok=True)
    with TemporaryDirectory(dir=out.parent) as folder:
        draft = Path(folder, out.name)
        {".csv": _write_csv, ".dta": _write_stata, ".parquet": _write_parquet}[out.suffix.lower()](
            table, draft
        )
        draft.replace(out)


def _write_csv(table: pd.DataFrame, path: Path) -> None:
    """With all digits, unlike a result, so that sums come out the same."""
    texts = {
        name: table[name].map(as_cell, na_action="ignore")
        for name in table.select_dtypes(["str", "category"])
    }
    flags = {name: np.where(table[name], "true", "false") for name in table.select_dtypes(bool)}
    table.assign(**texts, **flags).rename(columns=as_cell).to_csv(path, index=False, lineterminator="\n")


def _write_stata(table: pd.DataFrame, path: Path) -> None:
    """Format 118, of Stata 14, is the first to hold any letter. Stata's missing text is the empty one."""
    texts = {name: table[name].fillna("").astype(object) for name in table.select_dtypes("str")}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", pd.errors.InvalidColumnName)  # docs/export.md says how names change
        table.assign(**texts).to_stata(path, write_index=False, version=118)


def _write_parquet(table: pd.DataFrame, path: Path) -> None:
    table.to_parquet(path, index=False)
