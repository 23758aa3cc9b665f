# What to build. docs/reference/config.md lists every key; docs/add-a-country.md shows how to bring in a survey.

seed: 2007
defaults: {wl: 5, minage: 15, maxage: 100, cpa: true, nmin: 30, lft: true, rgt: true}

# The real surveys of these countries are licensed, so each is simulated from its published rates. To use
# the real one, replace its `synthetic:` line with `survey: data/FILE`. The options under `transitions` are
# those of the published runs.
countries:
  france:
    label: France
    synthetic: {rates: france, respondents: 10069}
    official: {fertility: {file: shipped, where: {geo: FX}}}
    transitions:
      TR1: {maxage: 60, nmin: 10}
      TR2: {wl: 10}
      TR3: {wl: 10, nmin: 10, rgt: false}
      TR4: {wl: 20}
      TR5: {wl: 30, nmin: 10}
      TR6: {wl: 10, maxage: 60, nmin: 20}
      TR7: {maxage: 60, nmin: 20}
      TR8: {maxage: 60, nmin: 20}
      TR9: {maxage: 60, nmin: 10}
      TR10: {wl: 20, nmin: 10}
      TR11: {maxage: 50, nmin: 10}
      TR12: {maxage: 50, nmin: 10}
      TR13: {wl: 10, maxage: 50}
      TR14: {wl: 10, maxage: 50, nmin: 20}
    life_courses: {women: 100000}
    segmented:
      cohorts: [1940, 1950, 1960, 1970]
      terms: {first_birth: [cohort, EDU], second_birth: [cohort, EDU]}

  italy:
    label: Italy
    synthetic: {rates: italy, respondents: 40000}
    official: {fertility: {file: shipped, where: {geo: IT}}}
    transitions:
      TR1: {maxage: 60}
      TR2: {wl: 10, maxage: 80, nmin: 20}
      TR3: {wl: 10, nmin: 10, rgt: false}
      TR4: {wl: 20, nmin: 20}
      TR5: {wl: 20, maxage: 80, nmin: 10}
      TR6: {maxage: 60, nmin: 10}
      TR7: {maxage: 60, nmin: 10}
      TR8: {maxage: 60, nmin: 10}
      TR11: {maxage: 50, nmin: 10}
      TR12: {maxage: 50, nmin: 10}
      TR13: {wl: 10, maxage: 50, nmin: 10}
      TR14: {wl: 10, maxage: 50, nmin: 10}
    life_courses: {women: 100000}
    segmented:
      cohorts: [1940, 1950, 1960, 1970]
      terms: {first_birth: [cohort, EDU], second_birth: [cohort, EDU]}

  netherlands:
    label: Netherlands
    synthetic: {rates: netherlands, respondents: 8145}
    official: {fertility: {file: shipped, where: {geo: NL}}}
    transitions:
      TR1: {nmin: 10}
      TR2: {wl: 15, nmin: 10}
      TR3: {wl: 15, nmin: 10}
      TR4: {wl: 20, nmin: 10}
      TR5: {wl: 30, nmin: 20}
      TR6: {wl: 10, nmin: 10}
      TR7: {nmin: 10}
      TR8: {nmin: 10}
      TR9: {nmin: 10}
      TR10: {wl: 20, nmin: 10}
      TR11: {nmin: 10}
      TR12: {nmin: 10}
      TR13: {wl: 10, nmin: 10}
      TR14: {wl: 15, nmin: 10}
    life_courses: {women: 100000}
    segmented:
      cohorts: [1940, 1950, 1960, 1970]
      terms: {first_birth: [cohort, EDU], second_birth: [cohort, EDU]}
