# The processes that ship, in the form of `define: {processes: …}` in config.yaml (docs/reference/cohorts.md).
# The first of a process's outcomes to happen ends it. Of two in one month, the one listed first counts.
#
# `fallbacks` and `note` are for this file alone. The fallbacks stand in, in order, where a survey lacks some
# of the dates. A `note` is a key of maples/notes/wording/. The dates that no survey holds are in dates.py.

left_home: {label: leaving home, start: birth, outcomes: exit}
union:
  label: first union
  start: birth
  outcomes: {marriage: direct_marriage, cohabitation: first_cohabitation}
  fallbacks:
    - {outcomes: partn}
married: {label: first marriage, start: birth, outcomes: marr}
birth1: {label: first child, start: birth, outcomes: ch1}
birth2: {label: second child, start: birth, outcomes: ch2}
birth3: {label: third child, start: birth, outcomes: ch3}
birth4: {label: fourth child, start: birth, outcomes: ch4}

cohabitation_end:
  label: end of a first cohabitation
  start: first_cohabitation
  outcomes: {marriage: marr, ended: diss}
marriage_end:
  label: end of the first marriage
  start: marr
  outcomes: {separation: marr_separation, death: marr_death}
  fallbacks:
    - {outcomes: {separation: div, death: ved}, note: cohorts.divorce_as_separation}
    - {outcomes: {separation: div}, note: cohorts.divorce_alone}
divorce:
  label: divorce or widowhood
  start: marr
  outcomes: {divorce: div, widowhood: ved}
  fallbacks:
    - {outcomes: {divorce: div}, note: cohorts.no_widowhood}
union_end:
  label: end of the first union
  start: partn
  outcomes: {separation: diss_separation, death: diss_death}
  fallbacks:
    - {outcomes: {separation: diss}, note: episodes.death_as_separation}
repartnered: {label: new union after the first, start: diss, outcomes: partn2}
second_birth: {label: second child after the first, start: ch1, outcomes: ch2}
third_birth: {label: third child after the second, start: ch2, outcomes: ch3}
