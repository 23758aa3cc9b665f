"""maples: from surveys to age profiles and reports. See docs/reference/running.md and docs/architecture.md."""

from snakemake.utils import min_version

min_version("9.27")


include: "workflow/rules/common.smk"


# It is the default by coming first. `default_target:` would also displace that of a workflow that uses this one.
rule all:
    """Every profile, table and report of the config."""
    localrule: True
    input:
        lambda wildcards: [marked_for_report(path) for path in all_results()],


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
