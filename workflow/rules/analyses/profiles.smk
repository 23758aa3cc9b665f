"""Age profiles: persons → events and exposure → rates → plots and summaries."""

from dataclasses import asdict

from maples.analyses.profiles.declaration import ANALYSIS as PROFILES
from maples.options import SEXES

WINDOW = "results/{country}/{transition}/wl{wl}"
PROFILE = WINDOW + "/{sex}"
FITTED = ("profile.csv", "effects.csv", "combinations.csv", "curves.npz", "fit.json")
LATEST = "{country}/latest_survey/{transition}/wl{wl}/{sex}"


wildcard_constraints:
    transition=one_of(name for country in CONFIG.countries.values() for name in country.settings_of(PROFILES).requests),
    wl="[1-9][0-9]?|100",
    sex=one_of(SEXES),


def profiles_of(wildcards):
    return country_of(wildcards).settings_of(PROFILES)


def options_of(wildcards):
    return profiles_of(wildcards).request(wildcards.transition).options(int(wildcards.wl))


def all_profiles():
    """The wildcards of each profile that the config asks for."""
    return [
        {"country": key, "transition": transition, "wl": wl, "sex": sex}
        for key, country in CONFIG.countries.items()
        for transition, wl, sex in country.settings_of(PROFILES).profiles
    ]


def profile_files(name):
    return [f"{PROFILE.format(**profile)}/{name}" for profile in all_profiles()]


def of_each_sex(*names):
    """An input function for these files of a transition and window."""

    def files(wildcards):
        sexes = profiles_of(wildcards).request(wildcards.transition).sexes
        return [f"{PROFILE.format(**wildcards, sex=sex)}/{name}" for sex in sexes for name in names]

    return files


def current_profile(country, transition, sex):
    """The place below results/ of the profile that describes the present: life tables and projections use it.

    Of several surveys that is the latest's alone, since an average over decades describes no time.
    """
    wl = CONFIG.countries[country].settings_of(PROFILES).requests[transition].windows[0].wl
    folder = LATEST if CONFIG.countries[country].lists_surveys else PROFILE.removeprefix("results/")
    return folder.format(country=country, transition=transition, wl=wl, sex=sex)


def splitting(wildcards):
    options = options_of(wildcards)
    return {name: getattr(options, name) for name in ("cpa", "imputations", "until", "groups")}


rule split:
    """Count the events and exposure of one transition, window and sex."""
    input:
        prepared=lambda wildcards: prepared(wildcards.country, wildcards.transition),
    output:
        matrix=PROFILE + "/matrix.csv",
        counts="results/microdata/{country}/{transition}/wl{wl}/{sex}.npz",
    params:
        transition=lambda wildcards: profiles_of(wildcards).request(wildcards.transition).spec,
        options=splitting,
        script=RUN.script("scripts/profiles/split.py"),
    log:
        "logs/{country}/split-{transition}-wl{wl}-{sex}.log",
    resources:
        **needs(mem_mb=2500, minutes=5),
    run:
        RUN.job(input, output, params, wildcards, log)


rule fit:
    """Fit the age profile of one transition, window and sex."""
    input:
        counts=rules.split.output.counts,
    output:
        profile=PROFILE + "/profile.csv",
        effects=PROFILE + "/effects.csv",
        combinations=PROFILE + "/combinations.csv",
        curves=PROFILE + "/curves.npz",
        fit=PROFILE + "/fit.json",
    params:
        options=lambda wildcards: asdict(options_of(wildcards)),
        script=RUN.script("scripts/profiles/fit.py"),
    log:
        "logs/{country}/fit-{transition}-wl{wl}-{sex}.log",
    resources:
        **needs(mem_mb=2500, minutes=5),
    run:
        RUN.job(input, output, params, wildcards, log)


rule split_latest:
    """As `split`, for each sex's latest survey alone."""
    input:
        prepared=lambda wildcards: prepared(wildcards.country, wildcards.transition),
    output:
        matrix=f"results/{LATEST}/matrix.csv",
        counts=f"results/microdata/{LATEST}.npz",
    params:
        transition=lambda wildcards: profiles_of(wildcards).request(wildcards.transition).spec,
        options=lambda wildcards: splitting(wildcards) | {"latest": True},
        script=RUN.script("scripts/profiles/split.py"),
    log:
        "logs/{country}/split_latest-{transition}-wl{wl}-{sex}.log",
    resources:
        **needs(mem_mb=2500, minutes=5),
    run:
        RUN.job(input, output, params, wildcards, log)


rule fit_latest:
    """As `fit`, for each sex's latest survey alone."""
    input:
        counts=rules.split_latest.output.counts,
    output:
        **{Path(name).stem: f"results/{LATEST}/{name}" for name in FITTED},
    params:
        options=lambda wildcards: asdict(options_of(wildcards)),
        script=RUN.script("scripts/profiles/fit.py"),
    log:
        "logs/{country}/fit_latest-{transition}-wl{wl}-{sex}.log",
    resources:
        **needs(mem_mb=2500, minutes=5),
    run:
        RUN.job(input, output, params, wildcards, log)


rule plot:
    """The plot of one profile, as a picture and as vectors, and its numbers for the reports."""
    input:
        fit=rules.fit.output.fit,
        tables=[rules.fit.output.profile, rules.fit.output.effects],
    output:
        **pictures(PROFILE, "profile"),
        view=PROFILE + "/view.json",
    params:
        shown=lambda wildcards: {"label": label_of(wildcards), "compare_with": profiles_of(wildcards).compare_with},
        by_key_alone=lambda wildcards: profiles_of(wildcards).by_key_alone,
        plots=plot_settings,
        chosen_labels=chosen_labels,
        script=RUN.script("scripts/profiles/plot.py"),
    log:
        "logs/{country}/plot-{transition}-wl{wl}-{sex}.log",
    resources:
        **needs(mem_mb=1000, minutes=2),
    run:
        RUN.job(input, output, params, wildcards, log)


rule listing:
    """The original program's listing of one transition and window."""
    input:
        fits=of_each_sex("fit.json"),
        tables=of_each_sex("profile.csv", "effects.csv"),
    output:
        listing=WINDOW + "/{transition}.txt",
    params:
        script=RUN.script("scripts/profiles/listing.py"),
    log:
        "logs/{country}/listing-{transition}-wl{wl}.log",
    resources:
        **needs(mem_mb=1000, minutes=2),
    run:
        RUN.job(input, output, params, wildcards, log)


rule summary:
    """The status of each profile, and all profiles in one table."""
    input:
        fits=profile_files("fit.json"),
        profiles=profile_files("profile.csv"),
    output:
        summary="results/summary.csv",
        profiles="results/profiles.csv",
    params:
        profiles=lambda wildcards: all_profiles(),
        script=RUN.script("scripts/profiles/summary.py"),
    log:
        "logs/summary.log",
    resources:
        **needs(mem_mb=1000, minutes=5),
    run:
        RUN.job(input, output, params, wildcards, log)


rule profiles_section:
    """The profiles of one country, as its PDF shows them."""
    input:
        views=lambda wildcards: declared(lambda settings: settings.files("view.json"), PROFILES, [wildcards.country]),
    output:
        section="results/{country}/profiles.section.json",
        tables="results/{country}/profile_tables.section.json",
    params:
        order=lambda wildcards: profiles_of(wildcards).profiles,
        script=RUN.script("scripts/profiles/section.py"),
    log:
        "logs/{country}/profiles_section.log",
    priority: 1
    resources:
        **needs(mem_mb=1000, minutes=2),
    run:
        RUN.job(input, output, params, wildcards, log)


rule profiles_explorer:
    """The profiles of all countries, as the page shows them."""
    input:
        views=profile_files("view.json"),
        fits=profile_files("fit.json"),
        curves=profile_files("curves.npz"),
    output:
        section="results/profiles.section.json",
    params:
        labels=lambda wildcards: [[key, country.label] for key, country in CONFIG.countries.items()],
        order=lambda wildcards: all_profiles(),
        chosen_labels=lambda wildcards: {key: country.labels for key, country in CONFIG.countries.items()},
        script=RUN.script("scripts/profiles/explorer.py"),
    log:
        "logs/profiles_explorer.log",
    resources:
        **needs(mem_mb=2000, minutes=5),
    run:
        RUN.job(input, output, params, wildcards, log)
