"""The episodes of one transition as a DataFrame, for a user's own models (docs/export.md)."""

import numpy as np
import pandas as pd

from maples.arrays import Ints
from maples.episodes import clocks
from maples.episodes.covariates import cut_at_changes
from maples.episodes.definitions import Transition
from maples.episodes.split import Groups, observe, to_count
from maples.episodes.table import GOES_ON, YEAR, Episodes
from maples.episodes.window import Window
from maples.errors import MaplesError
from maples.survey.survey import Survey


def episode_frame(
    survey: Survey, transition: Transition, sex: str, window: Window, groups: Groups
) -> pd.DataFrame:
    """The very rows that `split` counts. `attrs["notes"]` says who and what is missing from them."""
    survey, available, on_covariates = to_count(survey, transition, sex, window, groups)
    everyone, episodes, about = observe(survey, transition, sex, window, on_covariates)
    if not about["collected"]:
        raise MaplesError(f"There are no episodes of {transition.name}. {about['notes'][0]}")
    rows, levels = _join_unchanged(*cut_at_changes(everyone, episodes, available))

    zero = clocks.of_profile(transition.clock, everyone.date("birth"), window.cpa).zero(rows)
    persons = everyone.persons.iloc[rows.person].reset_index(drop=True)
    psu = persons["psu"].to_numpy()
    standard = {
        "person": everyone.ids().array[rows.person],
        # An event that counts half does so through its weight.
        "weight": persons["weight"] * np.where(rows.events > 0, rows.events, 1),
        "stratum": survey.design.strata[psu] + 1,
        "psu": psu + 1,
        "start": (rows.start - zero) / YEAR,
        "stop": (rows.stop - zero) / YEAR,
        "event": (rows.events > 0).astype(np.int64),
        "cause": pd.array(np.array(rows.causes, dtype=object)[rows.cause], dtype="str"),
    }
    last = {"respondent": persons["respondent"]} if "respondent" in persons else {}
    last["synthetic"] = survey.synthetic

    found = {
        form.covariate.name: pd.Categorical.from_codes(level, form.levels).remove_unused_categories()
        for form, level in zip(available, levels, strict=True)
    }
    covariates = {}
    for covariate in transition.covariates:
        column = covariate.name
        while column in standard or column in last or column in covariates:
            column += "_"
        covariates[column] = found.get(covariate.name, pd.Series(index=persons.index, dtype="str"))

    frame = pd.DataFrame(standard | covariates | last).sort_values("person", kind="stable", ignore_index=True)
    frame.attrs["clock"] = transition.clock
    frame.attrs["notes"] = list(dict.fromkeys([*about["notes"], *about["survey_notes"]]))
    return frame


def _join_unchanged(stretches: Episodes, levels: list[Ints]) -> tuple[Episodes, list[Ints]]:
    """Join the stretches around a date that changes no level, as an ex-spouse's death does not."""
    order = np.lexsort((stretches.start, stretches.began, stretches.person))
    stretches, levels = stretches.take(order), [level[order] for level in levels]
    continued = (stretches.cause[:-1] == GOES_ON) & (stretches.stop[:-1] == stretches.start[1:])
    for column in (stretches.person, stretches.began, *levels):
        continued &= column[:-1] == column[1:]
    is_first, is_last = np.ones((2, len(order)), dtype=bool)
    is_first[1:] = is_last[:-1] = ~continued
    joined = stretches.parts(np.flatnonzero(is_last), stretches.start[is_first], stretches.stop[is_last])
    return joined, [level[is_last] for level in levels]
