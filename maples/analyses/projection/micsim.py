"""The export for MicSim: three tables, and the R files that read them. None holds any text of the user's."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from maples.analyses.projection.models import MultistateModel, education_levels, multistate_models
from maples.analyses.projection.rates import ProjectionRates
from maples.multistate.states import LIFE_TRANSITIONS
from maples.output import write_csv

FILES = {
    "rates": "rates.csv",
    "moves": "moves.csv",
    "state_rates": "state_rates.csv",
    "script": "rates.R",
    "example": "example.R",
}
_RATE_COLUMNS = ["transition", "sex", "education", "age", "rate", "cpa", "fitted", "synthetic", "calibrated"]
_MOVE_COLUMNS = ["transition", "sex", "education", "from", "to", "name"]
_STATE_RATE_COLUMNS = ["name", "age", "rate", "cpa", "synthetic"]


def write_export(rates: Sequence[ProjectionRates], synthetic: bool, paths: Mapping[str, Path]) -> None:
    """`paths` has the keys of `FILES`."""
    known = [each for each in rates if each.transition in LIFE_TRANSITIONS]
    models = multistate_models(known)
    tables = {
        "rates": (_RATE_COLUMNS, [_by_education(each, education_levels(known)) for each in known]),
        "moves": ([*_MOVE_COLUMNS, "synthetic"], [_moves(model) for model in models]),
        "state_rates": (_STATE_RATE_COLUMNS, [_state_rates(model, known) for model in models]),
    }
    for name, (columns, blocks) in tables.items():
        table = pd.concat(blocks) if blocks else pd.DataFrame(columns=columns)
        write_csv(table.assign(synthetic=synthetic)[columns], paths[name])
    paths["script"].write_bytes(Path(__file__).with_name("micsim.R").read_bytes())
    paths["example"].write_bytes(Path(__file__).with_name("example.R").read_bytes())


def _in_r(transition: str) -> str:
    return transition.replace("+", "plus")


def _by_education(rates: ProjectionRates, levels: Sequence[str]) -> pd.DataFrame:
    by_age = rates.baseline.by_age
    return pd.DataFrame(
        {
            "transition": _in_r(rates.transition),
            "sex": rates.sex,
            "education": np.repeat(levels, len(by_age)),
            "age": np.tile(rates.age, len(levels)),
            "rate": np.concatenate([rates.of({"EDU": level}) for level in levels]),
            "cpa": rates.baseline.cpa,
            "fitted": np.tile(by_age["source"].isin(["fitted", "extrapolated"]), len(levels)),
            "calibrated": np.tile(by_age["calibrated"], len(levels)),
        }
    )


def _function_names(model: MultistateModel) -> list[str]:
    """As `TR11_women_tertiary.ever_married.partner`."""
    return [
        ".".join([f"{_in_r(transition)}_{model.sex}_{model.education}", *(levels or ["any"])])
        for transition, levels in model.curves
    ]


def _moves(model: MultistateModel) -> pd.DataFrame:
    names, cohort = _function_names(model), (model.sex, model.education)
    rows = [
        (_in_r(transition), *cohort, "/".join(cohort + origin), "/".join(cohort + destination), names[curve])
        for (transition, origin, destination), curve in zip(model.moves, model.curve_of_move, strict=True)
    ]
    return pd.DataFrame(rows, columns=_MOVE_COLUMNS)


def _state_rates(model: MultistateModel, rates: Sequence[ProjectionRates]) -> pd.DataFrame:
    """At the ages of each curve's transition."""
    ages = {each.transition: each.age for each in rates if each.sex == model.sex}
    curve, place = np.nonzero([np.isin(model.age, ages[transition]) for transition, _ in model.curves])
    return pd.DataFrame(
        {
            "name": np.array(_function_names(model))[curve],
            "age": model.age[place],
            "rate": model.rates[curve, place],
            "cpa": np.array([model.cpa[transition] for transition, _ in model.curves])[curve],
        }
    )
