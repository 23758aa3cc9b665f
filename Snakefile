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
        life_table_files(),
        report_files(),


onstart:
    RUN.start(workflow, logger)


onsuccess:
    RUN.finish(succeeded=True)


onerror:
    RUN.finish(succeeded=False)
