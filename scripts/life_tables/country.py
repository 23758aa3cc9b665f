from dataclasses import replace
from pathlib import Path

from maples.analyses.life_tables.build import build_life_tables
from maples.analyses.life_tables.section import life_tables_section
from maples.analyses.life_tables.store import save_life_tables
from maples.analyses.life_tables.stretches import CountedProfile
from maples.analyses.profiles.store import read_profile
from maples.episodes.store import StoredCounts
from maples.job import Job
from maples.report.section import save_section
from maples.survey.store import load_survey


def run(job: Job) -> None:
    country = job.wildcards["country"]
    survey = load_survey(job.input["prepared"])
    # All counts have the survey's design, of which one copy is enough.
    profiles = [
        CountedProfile(
            read_profile(fit, combinations=False),
            replace(StoredCounts(counts)[0], design=survey.design),
        )
        for fit, counts in zip(job.input.get("fits", []), job.input.get("counts", []), strict=True)
    ]
    tables = build_life_tables(
        survey, profiles, job.params["marriage_is_any_union"], job.params["by_duration"]
    )
    save_life_tables(tables, country, job.output)
    save_section(life_tables_section(tables, Path("shares.png")), job.output["section"])
