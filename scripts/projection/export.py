import pandas as pd

from maples.analyses.life_tables.store import load_life_tables
from maples.analyses.official.result import estimated_baselines
from maples.analyses.official.store import load_baselines
from maples.analyses.profiles.store import load_profile
from maples.analyses.projection.check import check_table, compare_with_events, incredible_rates, too_high
from maples.analyses.projection.micsim import write_export
from maples.analyses.projection.rates import projection_rates
from maples.analyses.projection.section import projection_section
from maples.analyses.projection.table import projection_parts
from maples.job import Job
from maples.notes.note import to_records
from maples.output import read_csv, write_csv, write_json
from maples.report.section import save_section


def run(job: Job) -> None:
    profiles, matrices = [], {}
    for fit in job.input.get("fits", []):
        profiles.append(profile := load_profile(fit.parent, combinations=False))
        matrices[profile.fit["transition"], profile.fit["sex"]] = fit.with_name("matrix.csv")
    tables = load_life_tables(job.input["life_tables"][0].parent)
    calibrated = job.input.get("calibrated")

    estimated = projection_rates(profiles, estimated_baselines(profiles, tables), tables)
    rates = projection_rates(profiles, load_baselines(calibrated), tables) if calibrated else estimated
    high = []
    for number, part in enumerate(projection_parts(rates, tables.synthetic)):
        write_csv(part, job.output["table"], append=number > 0)
        high.append(too_high(part))
    write_export(rates, tables.synthetic, job.output)

    comparisons = [
        comparison
        for each in estimated
        if each.profile
        for comparison in compare_with_events(
            each, read_csv(matrices[each.transition, each.sex], each.groups)
        )
    ]
    notes = [note for each in comparisons if (note := each.note)]
    notes += incredible_rates(pd.concat(high, ignore_index=True))
    write_csv(check_table(comparisons, tables.synthetic), job.output["check"])
    stored = {"synthetic": tables.synthetic, "notes": notes, "records": to_records(notes)}
    write_json(stored, job.output["notes"])
    section = projection_section(comparisons, notes, bool(calibrated), tables.on_surveys)
    save_section(section, job.output["section"])
