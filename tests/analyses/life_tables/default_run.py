"""The key figures of a run with no option set, through the library, and the real surveys to try them on."""

import numpy as np

from maples import fertility_rates, read_survey
from maples.analyses.key_figures.indicators import INDICATORS
from maples.analyses.key_figures.table import key_figures
from maples.analyses.life_tables.build import build_life_tables
from maples.analyses.life_tables.stretches import CountedProfile
from maples.analyses.profiles.fit import fit_counts
from maples.episodes.definitions import BUILT_IN
from maples.episodes.split import split
from maples.multistate.indicators import TRANSITIONS
from maples.options import SEXES, Options
from tests.analyses.life_tables.direct_table import DirectTable
from tests.analyses.life_tables.known_cohort import with_further

_KEYS = ["sex", "education", "indicator"]


def _nsfg(folder, women, women_dictionary, pregnancies, pregnancy_dictionary):
    births = {"survey": str(folder / pregnancies), "dictionary": str(folder / pregnancy_dictionary)}
    return read_survey(
        folder / women, preset="nsfg", dictionary=str(folder / women_dictionary), linked={"births": births}
    )


def _nsfg_men(folder, men, dictionary):
    return read_survey(folder / men, preset="nsfg", dictionary=str(folder / dictionary))


REAL_SURVEYS = {
    "NSFG 2002, recoded": lambda at: read_survey(at / "nsfg2002_women.dat", unknown=[9999]),
    "NSFG 2002": lambda at: _nsfg(
        at / "nsfg", "2002FemResp.dat.gz", "2002FemResp.dct", "2002FemPreg.dat.gz", "2002FemPreg.dct"
    ),
    "NSFG 2015–17": lambda at: _nsfg(
        at / "nsfg",
        *("2015_2017_FemRespData.dat.gz", "2015_2017_FemRespSetup.dct"),
        *("2015_2017_FemPregData.dat.gz", "2015_2017_FemPregSetup.dct"),
    ),
    "ESS 9, Italy": lambda at: read_survey(at / "ess9_italy.sav", preset="ess9"),
    "DHS model": lambda at: read_survey(at / "dhs_model.dta", preset="dhs"),
    "DHS, all women": lambda at: read_survey(at / "AWIR70.rda", preset="dhs"),
    "DHS, ever married": lambda at: read_survey(at / "EMIR70.rda", preset="dhs"),
    "MICS 2014": lambda at: read_survey(at / "MICS2014Wm.RData", preset="mics"),
    "MICS 2018, men": lambda at: read_survey(at / "PakPMICS2018mn.RData", preset="mics"),
    "NSFG 2002, men": lambda at: _nsfg_men(at / "nsfg_men", "2002Male.dat.gz", "2002Male.dct"),
    "NSFG 2015–17, men": lambda at: _nsfg_men(
        at / "nsfg_men", "2015_2017_MaleData.dat.gz", "2015_2017_MaleSetup.dct"
    ),
}


def default_life_tables(survey):
    """Education is the only covariate, since the others do not enter a life table."""
    options, profiles = Options(), []
    for name in TRANSITIONS:
        for sex in filter(survey.collected.get, SEXES):
            counts = split(survey, BUILT_IN.transition(name, ["EDU"]), sex, options.wl, options.cpa)
            profiles.append(CountedProfile(fit_counts([counts], options), counts))
    return build_life_tables(survey, with_further(survey, profiles))


def default_key_figures(survey, tables=None):
    return key_figures("here", tables or default_life_tables(survey), fertility_rates(survey))


def _is_merged(tables, sex, level, name):
    needed = tables.needed_for(INDICATORS[name].column, sex)
    return any(each.groups.get(level, level) != level for each in needed)


def beside_direct_table(survey):
    """The key figures with the `direct` table's, and the gap in `margins` of their 95% intervals.

    A figure in which a level is merged with another is left out: it is not of that level alone, and says so.
    """
    tables = default_life_tables(survey)
    figures = default_key_figures(survey, tables).dropna(subset=["value", "lower"])
    figures = figures[~figures["indicator"].isin(["tfr", "mean_age_childbearing"])]
    figures = figures[[not _is_merged(tables, *key) for key in figures[_KEYS].to_numpy()]]
    direct = {
        (sex, level): DirectTable(survey, sex, education=level).key_figures()
        for sex, level in figures[["sex", "education"]].drop_duplicates().to_numpy()
    }
    keys = figures[_KEYS].to_numpy()
    figures["direct"] = [direct[sex, level].get(name, np.nan) for sex, level, name in keys]
    gap = figures["direct"] - figures["value"]
    margin = (figures["upper"].fillna(np.inf) - figures["value"]).where(
        gap > 0, figures["value"] - figures["lower"]
    )
    return figures.assign(margins=gap.abs() / margin).dropna(subset="direct")
