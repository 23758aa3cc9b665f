from dataclasses import replace
from functools import partial
from pathlib import Path

from scipy import sparse

from maples.analyses.life_tables.build import build_life_tables
from maples.analyses.life_tables.section import life_tables_section
from maples.analyses.life_tables.store import save_life_tables
from maples.analyses.life_tables.stretches import CountedProfile
from maples.analyses.profiles.store import read_profile
from maples.episodes.counts import Counts
from maples.episodes.store import StoredCounts
from maples.job import Job
from maples.options import SEXES
from maples.report.section import save_section
from maples.survey.pooled import latest_survey
from maples.survey.store import load_survey


def run(job: Job) -> None:
    country = job.wildcards["country"]
    survey = load_survey(job.input["prepared"], job.params["sexes"])
    # All counts of a sex have its latest survey's design, of which one copy is enough.
    designs = {sex: latest_survey(survey, sex)[1].design for sex in SEXES}

    def read_counts(path: Path) -> Counts:
        counts: Counts = StoredCounts(path)[0]
        return replace(counts, design=designs[counts.about["sex"]])

    # The sums by PSU are held for one sex at a time.
    profiles, no_sums = [], sparse.csr_array((1, 1))
    for fit, path in zip(job.input.get("fits", []), job.input.get("counts", []), strict=True):
        counts = replace(read_counts(path), psu_events=no_sums, psu_exposure=no_sums)
        profile = read_profile(fit, combinations=False)
        profiles.append(CountedProfile(profile, counts, read_counts=partial(read_counts, path)))
    tables = build_life_tables(survey, profiles, job.params["by_duration"])
    save_life_tables(tables, country, job.output)
    save_section(life_tables_section(tables, Path("shares.png")), job.output["section"])
