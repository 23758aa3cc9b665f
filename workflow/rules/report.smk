"""Plots and reports."""


rule plot:
    """The plot of one profile, as a picture and as vectors, and its numbers for the reports."""
    input:
        fit=rules.fit.output.fit,
        tables=[rules.fit.output.profile, rules.fit.output.effects],
    output:
        png=PROFILE + "/profile.png",
        pdf=PROFILE + "/profile.pdf",
        view=PROFILE + "/view.json",
    params:
        shown=lambda wildcards: {"label": label_of(wildcards), "compare_with": country_of(wildcards).compare_with},
        code=code_of("plot"),
    log:
        "logs/{country}/plot-{transition}-wl{wl}-{sex}.log",
    resources:
        **needs(mem_mb=1000, minutes=2),
    run:
        RUN.script("plot", input, output, params, wildcards, log)


rule listing:
    """The original program's listing of one transition and window."""
    input:
        fits=expand(rules.fit.output.fit, sex=SEXES, allow_missing=True),
        tables=expand([rules.fit.output.profile, rules.fit.output.effects], sex=SEXES, allow_missing=True),
    output:
        listing=WINDOW + "/{transition}.txt",
    params:
        code=code_of("listing"),
    log:
        "logs/{country}/listing-{transition}-wl{wl}.log",
    resources:
        **needs(mem_mb=1000, minutes=2),
    run:
        RUN.script("listing", input, output, params, wildcards, log)


def report_parts(country):
    """The chapters of further analyses join a report once they exist."""
    analyses = [name for name in ("life_courses", "segmented") if joins_reports(name, country)]
    return [
        f"results/{country}/checks.csv",
        f"results/{country}/survey.json",
        *profile_files("view.json", [country]),
        *(f"results/{country}/{name}/section.json" for name in ("life_tables", *analyses)),
    ]


rule report_pdf:
    """A country's report."""
    input:
        parts=lambda wildcards: report_parts(wildcards.country) + profile_files("profile.pdf", [wildcards.country]),
    output:
        report="results/{country}/report.pdf",
    params:
        label=label_of,
        code=code_of("report_pdf"),
    log:
        "logs/{country}/report_pdf.log",
    priority: 1
    resources:
        **needs(mem_mb=1500, minutes=5),
    run:
        RUN.script("report_pdf", input, output, params, wildcards, log)


rule report_page:
    """One page to explore all profiles."""
    input:
        parts=lambda wildcards: [part for country in CONFIG.countries for part in report_parts(country)],
        provenance=rules.provenance.output.provenance,
    output:
        page="results/report.html",
    params:
        labels=lambda wildcards: [[key, country.label] for key, country in CONFIG.countries.items()],
        code=code_of("report_page"),
    log:
        "logs/report_page.log",
    resources:
        **needs(mem_mb=2000, minutes=5),
    run:
        RUN.script("report_page", input, output, params, wildcards, log)
