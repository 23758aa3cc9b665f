"""The reports, which lay out what the analyses declare."""

from dataclasses import asdict

from maples.versions import versions


rule provenance:
    """The versions, the config and each survey's checksum."""
    input:
        surveys=expand("results/{country}/survey.json", country=CONFIG.countries),
    output:
        provenance="results/provenance.json",
    params:
        config=lambda wildcards: CONFIG.settings,
        versions=lambda wildcards: versions(),
        script=RUN.script("scripts/provenance.py"),
    log:
        "logs/provenance.log",
    resources:
        **needs(mem_mb=1000, minutes=5),
    run:
        RUN.job(input, output, params, wildcards, log)


def report_parts(country):
    shown = [analysis for analysis in ANALYSES if in_reports(analysis, country)]
    return [
        f"results/{country}/checks.csv",
        f"results/{country}/survey.json",
        *(path for analysis in shown for path in declared(analysis.report_parts, analysis, [country])),
    ]


def parts_of_all_reports():
    return [*(part for country in CONFIG.countries for part in report_parts(country)), *of_reported("page_parts")]


def all_results():
    return [
        *of_reported("results"),
        # Snakemake does not miss the files of a killed job if the reports that hold them still seem current.
        *parts_of_all_reports(),
        "results/provenance.json",
        *(f"results/{country}/report.pdf" for country in CONFIG.countries),
        "results/report.html",
        "results/results.xlsx",
    ]


def marked_for_report(path):
    """Reports, tables and plots are marked for `snakemake --report`, by country and folder. Persons never are."""
    *folders, name = path.split("/")[1:]
    is_report = name.startswith("report.")
    if "microdata" in folders or not (is_report or name.endswith((".csv", ".xlsx", ".txt", ".png"))):
        return path
    return report(
        path,
        category=folders[0] if folders else "All countries",
        subcategory="Reports" if is_report else folders[1] if len(folders) > 1 else "Tables and plots",
        labels={"file": "/".join([*folders[2:], name])},
    )


def naming(country):
    """What a report calls the country's covariates, levels and transitions."""
    return {"labels": country.labels, "covariates": country.own_covariates}


rule report_pdf:
    """A country's report."""
    input:
        parts=lambda wildcards: report_parts(wildcards.country),
    output:
        report="results/{country}/report.pdf",
    params:
        label=label_of,
        naming=lambda wildcards: naming(country_of(wildcards)),
        script=RUN.script("scripts/report_pdf.py"),
    log:
        "logs/{country}/report_pdf.log",
    priority: 1
    resources:
        **needs(mem_mb=1500, minutes=5),
    run:
        RUN.job(input, output, params, wildcards, log)


rule report_page:
    """One page to explore all profiles."""
    input:
        parts=lambda wildcards: [part for country in CONFIG.countries for part in report_parts(country)],
        overall=lambda wildcards: of_reported("page_parts"),
        provenance=rules.provenance.output.provenance,
    output:
        page="results/report.html",
    params:
        labels=lambda wildcards: [[key, country.label] for key, country in CONFIG.countries.items()],
        naming=lambda wildcards: {key: naming(country) for key, country in CONFIG.countries.items()},
        script=RUN.script("scripts/report_page.py"),
    log:
        "logs/report_page.log",
    resources:
        **needs(mem_mb=2000, minutes=5),
    run:
        RUN.job(input, output, params, wildcards, log)


def workbook_sheets(wildcards):
    """Each declared sheet, with the country and the place below results/ of each of its tables."""
    sheets = []
    for analysis in ANALYSES:
        countries = [key for key in CONFIG.countries if in_reports(analysis, key)]
        for sheet in analysis.sheets if countries else ():
            files = {sheet.table.replace("{country}", key): key for key in countries}
            sheets.append(asdict(sheet) | {"files": [[key, path] for path, key in files.items()]})
    return sorted(sheets, key=lambda sheet: sheet["place"])


def workbook_notes(wildcards):
    """The country, the place below results/ and the subject of each file of notes."""
    return [
        [key, path.replace("{country}", key), subject]
        for key, country in CONFIG.countries.items()
        for analysis in ANALYSES
        if in_reports(analysis, key)
        for path, subject in analysis.notes(country.settings_of(analysis)).items()
    ]


rule workbook:
    """The main tables of all countries, for a spreadsheet."""
    input:
        tables=lambda wildcards: [f"results/{path}" for sheet in workbook_sheets(wildcards) for _, path in sheet["files"]],
        notes=lambda wildcards: [f"results/{path}" for _, path, _ in workbook_notes(wildcards)],
        surveys=expand("results/{country}/survey.json", country=CONFIG.countries),
        checks=expand("results/{country}/checks.csv", country=CONFIG.countries),
    output:
        workbook="results/results.xlsx",
    params:
        sheets=workbook_sheets,
        notes=workbook_notes,
        naming=lambda wildcards: {key: naming(country) for key, country in CONFIG.countries.items()},
        labels=lambda wildcards: [[key, country.label] for key, country in CONFIG.countries.items()],
        script=RUN.script("scripts/workbook.py"),
    log:
        "logs/workbook.log",
    priority: 1
    resources:
        **needs(mem_mb=2000, minutes=10),
    run:
        RUN.job(input, output, params, wildcards, log)
