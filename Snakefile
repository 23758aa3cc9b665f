"""maples: from surveys to age profiles and reports. See docs/architecture.md."""

from snakemake.utils import min_version

min_version("9.27")


include: "workflow/rules/common.smk"
include: "workflow/rules/prepare.smk"


for analysis in ANALYSES:

    include: f"workflow/rules/analyses/{analysis.name}.smk"


include: "workflow/rules/report.smk"


rule all:
    """Every profile, table and report of the config."""
    default_target: True
    localrule: True
    input:
        default_results,
        expand(rules.report_pdf.output, country=CONFIG.countries),
        rules.report_page.output,


onstart:
    RUN.start(workflow, logger)


onsuccess:
    RUN.finish(succeeded=True)


onerror:
    RUN.finish(succeeded=False)
