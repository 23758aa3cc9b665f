"""maples: from surveys to age profiles and reports. See docs/architecture.md."""

from snakemake.utils import min_version

min_version("9.27")


include: "workflow/rules/common.smk"
include: "workflow/rules/prepare.smk"
include: "workflow/rules/split.smk"
include: "workflow/rules/fit.smk"
include: "workflow/rules/summaries.smk"
include: "workflow/rules/life_tables.smk"
include: "workflow/rules/life_courses.smk"
include: "workflow/rules/segmented.smk"
include: "workflow/rules/report.smk"


rule all:
    """Every profile, table and report of the config."""
    default_target: True
    localrule: True
    input:
        rules.summary.output,
        rules.provenance.output,
        expand(rules.checks.output, country=CONFIG.countries),
        profile_files("matrix.csv"),
        profile_files("combinations.csv"),
        profile_files("profile.png"),
        [str(rules.listing.output.listing).format(**profile) for profile in profiles_of()],
        rules.life_tables.output,
        expand(rules.life_table.output, country=CONFIG.countries),
        expand(rules.report_pdf.output, country=CONFIG.countries),
        rules.report_page.output,


onstart:
    RUN.start(workflow, logger)


onsuccess:
    RUN.finish(succeeded=True)


onerror:
    RUN.finish(succeeded=False)
