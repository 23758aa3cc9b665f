"""The original program's listing, for the scripts that read it (docs/reference/results.md)."""

from collections.abc import Iterable, Iterator, Sequence
from math import isnan
from typing import Any

from maples.analyses.profiles.report import wording
from maples.analyses.profiles.result import Profile
from maples.options import AGE, DURATION
from maples.output import as_cell
from maples.report.palette import SYNTHETIC

_PARAMETERS = {
    AGE: ("wl", "minage", "maxage", "cpa", "nmin", "lft", "rgt"),
    DURATION: ("wl", "clock", "cpa", "nmin", "rgt"),
}
_NAMES = {
    "EDU": {
        "primary": "prim",
        "lower_secondary": "lowsec",
        "upper_secondary": "uppsec",
        "tertiary": "tert",
        "up_to_lower_secondary": "-lowsec",
        "upper_secondary_plus": "uppsec+",
    },
    "MAR": {
        "never_married": "no_marr",
        "first_marriage": "1st_mar",
        "ever_married": "1st_mar",
        "second_marriage": "2nd_mar",
        "divorced_or_widowed": "div/wid",
    },
    "CHI": {
        "childless": "no_ch",
        "one_child": "1ch",
        "two_children": "2ch",
        "three_plus": "3+ch",
        "two_plus": "2+ch",
        "one_plus": "1+ch",
    },
    "LIV": {"parental_home": "par_hom", "no_partner": "no_part", "partner": "partner", "left_home": "exit"},
}


def _text(text: str) -> str:
    return as_cell(" ".join(text.split()))


def _level(covariate: str, level: str, levels: Sequence[str]) -> str:
    if covariate not in _NAMES:
        return _text(f"{covariate}:{level}")
    return "noch" if level == "childless" and "one_plus" in levels else _NAMES[covariate][level]


def _row(cells: Iterable[Any]) -> str:
    return "\t".join(map(str, cells))


def _number(value: float | None, decimals: int) -> str:
    return "NA" if value is None or isnan(value) else f"{value:.{decimals}f}"


def _of_sex(profile: Profile) -> Iterator[str]:
    fit, table = profile.fit, profile.table
    yield from ("", fit["sex"].upper(), "")
    if profile.status != "ok":
        yield _text(f"No profile ({profile.status}). {' '.join(fit['notes'][:1])}")
        return
    yield from ("Knots", _row(fit["knots"]), "", "Covariates", _row(["", "code", "ncat", "pvalue"]))
    for name in dict.fromkeys([*_NAMES, *fit["covariates"]]):
        if about := fit["covariates"].get(name):
            yield _row(
                [_text(name), about["code"], len(about["levels"]) or 1, _number(about["pvalue_deviance"], 3)]
            )
        else:
            yield _row([name, 0, 1, "NA"])

    kept = [name for name in dict.fromkeys([*_NAMES, *fit["covariates"]]) if name in fit["covariates"]]
    levels = {name: fit["covariates"][name]["levels"] for name in kept}
    names = {(name, level): _level(name, level, levels[name]) for name in kept for level in levels[name]}
    yield from ("", "Number of events", _row(["", "int1", "int2", "int3", "tot"]))
    effects = profile.effects.groupby(["covariate", "level"])["events"]
    for key, name in names.items():
        events = effects.get_group(key).tolist()
        yield _row([name, *(_number(value, 0) for value in (*events, sum(events)))])

    yield from ("", "Baseline and relative risks", _row([profile.clock, "baselin", *names.values()]))
    curves = table.set_index("age").groupby(["covariate", "level"])
    baseline = curves.get_group(("baseline", "baseline"))["rate"]
    # A level of PERIOD or COHORT has rows only at the ages at which it was observed.
    risks = [curves.get_group(key)["relative_risk"].reindex(baseline.index) for key in names]
    for age, *values in zip(baseline.index, baseline, *risks, strict=True):
        yield _row([age, *(_number(value, 4) for value in values)])


def listing(profiles: Sequence[Profile]) -> str:
    """`profiles` are those of men, of women, or of both."""
    fit = profiles[0].fit
    options = {**fit["options"], "clock": profiles[0].clock}
    shown = list(_PARAMETERS[options["clock"]])
    shown += ["until"] if options.get("until") else []
    lines = [
        _text(wording.title(fit["transition"], fit["label"])).replace("→", "->"),
        *[SYNTHETIC] * fit["synthetic"],
        "",
        "Parameters",
        " ".join(f"{name}= {str(options[name]).upper()}" for name in shown),
        *(line for profile in profiles for line in _of_sex(profile)),
    ]
    return "\n".join(lines) + "\n"
