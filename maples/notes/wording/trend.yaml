# Why a survey gives no yearly figures, or none for some years.
nobody_of_age: "Nobody was aged 15–49 in the 15 years before the interview."
main_ages_unseen: >-
  There are no yearly totals: in the 15 years before the interview, hardly anybody was observed at ages {ages}.
too_few_births: "There are too few births for yearly totals."
undated: >-
  There are no totals for {years}: too many persons have undated births that may lie in those years.
  A file with all births gives more years.
later_births_missed: "There are no totals for {years}: too many births were then of orders that are not recorded."
mostly_filled: >-
  The survey has no totals of its own for {years}: over a third of each would be filled in for ages that it lacks.
years_only: "Births are mostly dated by the year alone, so the year of each person's interview is not counted."
without: "The curve is drawn without {surveys}."

# On the figures.
left_out: >-
  In one year, up to {share:.1%} of persons are left out for an undated birth that may lie in it.
  They are parents, so the totals may be too low.
ages_never_seen: "The survey saw ages {ages} in no year. Their rates continue the pattern of the other ages."
fathers_to_49: "The totals leave out births to fathers of 50 and over."

# Between surveys.
lower_than: >-
  The surveys {survey} and {other} disagree about {years}, beyond sampling error: at the ages that both saw, fertility
  is {gap:.0%} lower in {survey}. A common cause is that a survey omits recent births, or dates them too early.
higher_than: >-
  The surveys {survey} and {other} disagree about {years}, beyond sampling error: at the ages that both saw, fertility
  is {gap:.0%} higher in {survey}. Distant births may be forgotten, or the surveys may cover different populations.
