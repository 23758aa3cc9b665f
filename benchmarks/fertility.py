"""The fertility rates of a million respondents, against splitting one transition of the same survey."""

import tempfile
from pathlib import Path

from benchmarks.measure import finish, seconds, target
from maples import fertility_rates, read_survey
from maples.episodes.split import split
from maples.options import SEXES
from maples.simulation.synthetic import survey_parts, write_survey

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "survey.dat"
        write_survey(survey_parts("france", 1_000_000, 1), path)
        survey = read_survey(path)
    splitting = seconds(lambda: [split(survey, "TR11", sex, wl=5, cpa=True) for sex in SEXES], repeats=3)
    rates = seconds(lambda: fertility_rates(survey), repeats=3)
    print(f"Both sexes: TR11 is split in {splitting:.2f} s, and the fertility rates take {rates:.2f} s")
    target("fertility rates ÷ splitting one transition", rates / splitting, high=2)
    finish()
