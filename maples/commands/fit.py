"""`maples fit`: one profile of one survey."""

from collections.abc import Mapping
from dataclasses import asdict
from pathlib import Path
from typing import Any

from maples.analyses.profiles.library import fit_profile
from maples.analyses.profiles.result import Profile
from maples.commands.choice import SurveyChoice
from maples.commands.plot_file import check_plot_file, write_plot


def fit_command(
    choice: SurveyChoice, transition: str, sex: str, options: Mapping[str, Any], plot: Path | None
) -> Profile:
    """`options` are those given as flags. With a country, its config gives the others."""
    check_plot_file(plot)
    country = choice.one_country()
    keywords, shown = choice.reading(country), {}
    if country:
        from maples.analyses.profiles.declaration import ANALYSIS

        settings = country.settings_of(ANALYSIS)
        request = settings.request(country.definitions.find("transitions", transition))
        keywords |= {"define": country.definitions, "covariates": list(request.spec["covariates"])}
        keywords |= asdict(request.windows[0]) | {"clock": request.transition.clock}
    profile = fit_profile(choice.source(country), transition, sex, **(keywords | dict(options)))
    if plot and country:
        from maples.analyses.profiles.report.published import to_compare_with

        published = to_compare_with(profile.fit, settings.compare_with, settings.by_key_alone)
        shown = {"label": country.label, "published": published}
    if plot:
        write_plot(choice, lambda: profile.plot(**shown), plot)
    return profile
