"""Tables that hold all countries, and the record of what made them."""


rule summary:
    """The status of each profile, and all profiles in one table."""
    input:
        fits=profile_files("fit.json"),
        profiles=profile_files("profile.csv"),
    output:
        summary="results/summary.csv",
        profiles="results/profiles.csv",
    params:
        profiles=lambda wildcards: profiles_of(),
        code=code_of("summary"),
    log:
        "logs/summary.log",
    resources:
        **needs(mem_mb=1000, minutes=5),
    run:
        RUN.script("summary", input, output, params, wildcards, log)


rule provenance:
    """The versions, the config and each survey's checksum."""
    input:
        surveys=expand(rules.checks.output.survey, country=CONFIG.countries),
    output:
        provenance="results/provenance.json",
    params:
        config=lambda wildcards: CONFIG.settings,
        code=code_of("provenance"),
    log:
        "logs/provenance.log",
    resources:
        **needs(mem_mb=1000, minutes=5),
    run:
        RUN.script("provenance", input, output, params, wildcards, log)
