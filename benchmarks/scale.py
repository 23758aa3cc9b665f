"""Ten times the respondents, and ten times the countries, with all transitions and reports."""

import tempfile
from pathlib import Path

from benchmarks.measure import build, finish, target
from maples.config.yaml_file import read_yaml
from maples.resources import ROOT
from maples.simulation.synthetic import survey_parts, write_survey


def respondents(scratch: Path, design: bool) -> None:
    costs = []
    for size in (100_000, 1_000_000):
        survey = scratch / f"{size}-{design}.dat"
        parts = survey_parts("france", size, 1)
        if design:
            parts = (part.assign(stratum=part["id"] % 200, psu=part["id"] % 20_000) for part in parts)
        write_survey(parts, survey)
        costs.append(build(survey.with_suffix(""), {"countries": {"large": {"survey": str(survey)}}}))
    kind = "with design columns" if design else "without design columns"
    print(f"{kind}: {costs[0].seconds:.0f} s and {costs[1].seconds:.0f} s")
    target(f"1,000,000 ÷ 100,000 respondents, {kind}", costs[1].seconds / costs[0].seconds, high=12)
    target("largest process, MB", costs[1].megabytes, high=1000)


def countries(scratch: Path) -> None:
    three = read_yaml(ROOT / "config.yaml")["countries"]
    thirty = {f"{key}{number}": entry for number in range(10) for key, entry in three.items()}
    few, many = (build(scratch / str(len(each)), {"countries": each}) for each in (three, thirty))
    print(f"{few.seconds:.0f} s and {many.seconds:.0f} s; largest process {many.megabytes:.0f} MB")
    target("30 ÷ 3 countries", many.seconds / few.seconds, high=12)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        respondents(Path(folder), design=False)
        respondents(Path(folder), design=True)
        countries(Path(folder))
    finish()
