"""maples: from surveys to age profiles and reports. See docs/running.md and docs/architecture.md."""

from snakemake.utils import min_version

min_version("9.27")


include: "workflow/rules/common.smk"


# It is the default by coming first. `default_target:` would also displace that of a workflow that uses this one.
rule all:
    """Every profile, table and report of the config."""
    localrule: True
    input:
        lambda wildcards: of_reported("results"),
        # Snakemake does not miss the files of a killed job if the reports that hold them still seem current.
        lambda wildcards: parts_of_all_reports(),
        "results/provenance.json",
        expand("results/{country}/report.pdf", country=CONFIG.countries),
        "results/report.html",


include: "workflow/rules/prepare.smk"


for analysis in ANALYSES:

    include: f"workflow/rules/analyses/{analysis.name}.smk"


include: "workflow/rules/report.smk"


onstart:
    RUN.start(logger)


onsuccess:
    RUN.finish(succeeded=True)


onerror:
    RUN.finish(succeeded=False)
