"""Profiles and life tables of women, without the workflow."""

from functools import cache

from maples import read_survey, synthetic_survey
from maples.analyses.life_tables.build import build_life_tables
from maples.analyses.life_tables.stretches import CountedProfile
from maples.analyses.profiles.fit import fit_counts
from maples.episodes.definitions import BUILT_IN
from maples.episodes.split import split
from maples.options import Options
from tests.analyses.life_tables.known_cohort import with_further

BIRTHS = ("TR11", "TR12", "TR13", "TR14")


@cache
def french_survey():
    return read_survey(synthetic_survey("france", 12000))


def counted(survey, names, covariates=None, definitions=BUILT_IN, sex="women", **given):
    options, found = Options(**{"wl": 15, "maxage": 60, **given}), []
    for name in names:
        counts = split(survey, definitions.transition(name, covariates), sex, options.wl, options.cpa)
        found.append(CountedProfile(fit_counts([counts], options), counts))
    return found


def fit_women(survey, *arguments, **options):
    """The profiles, and their life tables."""
    found = counted(survey, *arguments, **options)
    return [each.profile for each in found], build_life_tables(survey, with_further(survey, found))


@cache
def french_women(names):
    return fit_women(french_survey(), names)
