from pathlib import Path

from maples.analyses.life_tables.store import load_life_tables, write_life_table
from maples.analyses.official.calibration import calibrate, calibrated_life_table
from maples.analyses.official.comparison import compare
from maples.analyses.official.result import estimated_baselines
from maples.analyses.official.section import official_section
from maples.analyses.official.settings import OfficialSettings, OfficialSource
from maples.analyses.official.store import save_baselines, save_yearly_totals
from maples.analyses.profiles.store import load_profile
from maples.episodes.window import Window
from maples.job import Job
from maples.output import write_csv
from maples.report.section import save_section
from maples.survey.store import load_survey


def run(job: Job) -> None:
    country, given = job.wildcards["country"], job.params["settings"]
    sources = {kind: OfficialSource(**source) for kind, source in given["sources"].items()}
    settings = OfficialSettings(sources, given["calibrate"])
    windows = {name: Window(*window) for name, window in job.params["windows"].items()}
    survey = load_survey(job.input["prepared"])
    profiles = [load_profile(fit.parent, combinations=False) for fit in job.input.get("fits", [])]

    comparison, calibration = compare(survey, profiles, settings, windows), None
    write_csv(comparison.table.assign(synthetic=survey.synthetic), job.output["comparison"])
    save_yearly_totals(comparison.yearly_totals, job.output["yearly_totals"])
    if settings.calibrate:
        tables = load_life_tables(job.input["life_tables"][0].parent)
        calibration = calibrate(estimated_baselines(profiles, tables), tables, comparison.official)
        save_baselines(calibration.baselines, survey.synthetic, job.output["baselines"])
        table = calibrated_life_table(calibration, tables)
        write_life_table(table, country, survey.synthetic, job.output["life_table"])
    else:
        # Snakemake forgets the files of an earlier calibration, and they would pass for current.
        for name in ("baselines.csv", "life_table.csv"):
            job.output["comparison"].with_name(name).unlink(missing_ok=True)

    save_section(official_section(comparison, calibration, Path("comparison.png")), job.output["section"])
