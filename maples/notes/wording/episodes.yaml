# Why a transition is not estimated.
no_respondents: "The survey has no {sex}."
not_collected: "The survey did not collect the date of {dates:label or} for {sex}."
deaths_not_collected: "The survey did not collect the reason why a union ended for {sex}."

# Who and what is missing from its counts.
rows_left_out: "Rows of the file left out: {reasons}."
episode_left_out: "Episode {number} is left out, because the survey did not collect the date of {dates:label or}."
episode_without_deaths: >-
  Episode {number} is left out, because the survey did not collect whether that union ended by the partner's death.
rival_not_collected: "The survey did not collect the date of {dates:label or}, so it ends no episode."
death_as_separation: >-
  The survey does not tell why unions ended, so a union that ended by the partner's death counts as a separation.
death_as_separation_unless_mapped: >-
  The survey does not tell why unions ended, so a union that ended by the partner's death counts as a separation.
  If the file has the reason, map `{key}` or `ended_by_death`.
widowed_at_risk: "Those whose union ended by the partner's death are at risk too, as well as the separated."
many_left_out: >-
  {share:.0%} of the {sex} are left out for an unusable date. If they had the event more often than the rest,
  the rates are too low. `maples check` counts the causes.
out_of_order: "Persons left out from an episode on, for a date before its start: {persons:,}."
window_past_interviews: "Interviews began in {year}, so not everyone is seen to the end of {until}."
events_at_the_start: >-
  {share:.0%} of the events fall in the month in which the episode starts, as when a union begins with the wedding.
  They come with almost no time at risk, so the rates are too high for those who had to wait. To leave them out,
  give the episode `delay_months: 1` under `define`.
events_at_the_start_drawn: >-
  {share:.0%} of the events fall in the month in which the episode starts, so the rates are too high for those who had
  to wait. Most months are drawn here, and two dates in one year may have been given the same month. To leave these
  events out, give the episode `delay_months: 1` under `define`.
durations_drawn: >-
  Most months of the start or of the event are drawn, so a duration may be a year too long or too short. That blurs
  a steep rise or fall in the first years, and `imputations` does not undo it.

# Covariates.
covariate_not_collected: "{subject:Label} is not available, because the survey did not collect it."
covariate_without_date: >-
  {subject:Label} is not available, because the survey did not collect the date of {dates:label or}.
covariate_coarser: >-
  {subject:Label} has coarser levels, because the survey did not collect the date of {dates:label or}.
covariate_reread: "{subject:Label}: {meaning}, because the survey did not collect the date of {dates:label or}."
covariate_dropped: "{subject:Label} is dropped. {why}"
covariate_unknown_of_never_married: >-
  {subject:Label} is dropped, because it is not known for the never-married women whom the all-women factor
  stands for.
codings_name_other_levels: "{subject:Label}: its codings name {named}, but the survey's levels are {levels}."
covariate_months_drawn: >-
  {subject:Label}: most months of its dates are drawn, so a change and an event in one year come in random order.
  That shrinks its relative risks, and `imputations` does not undo it.
one_cohort: "{subject:Label} has the one group {group}. Choose years within it under `groups`."
one_period: >-
  {subject:Label} has the one group {group}. Choose years within it under `groups`, or a longer window (`wl`).

# Births of any order.
no_births: "The survey did not collect births for {sex}. If it did, map them under `columns`."
period_undated: >-
  There are no rates for {period}: {persons:,} persons have undated births that may lie in that period.
  Choose a period that the histories cover, or a file with all births.
period_outside: >-
  The period {period} is outside the survey: nobody was aged 15–49 in it. Choose years from {first} to {last}.
nobody_of_age: "There are no rates for {period}: nobody was aged 15–49 then. Check the dates of birth."
first_birth_only: >-
  The survey records only the first birth, so there is no total, only rates by order. A total needs a file with
  all births.
few_births: >-
  The survey records only the first {births} births, so there is no total, only rates by order. A total needs a
  file with all births.
later_births_missed: >-
  The survey records only {births} births, and those of order {births} add up to {children:.2f} children: many later
  ones are missed, so there is no total, only rates by order. A total needs a file with all births.
too_few_for_single_ages: "The survey has too few women for fertility rates by single age."
official_holds_all_births: "The survey records only {births} births of a woman, while the official rates hold all."

# Covariates of several surveys
covariate_of_some: >-
  The rates by {subject:label} rest on {surveys} alone. The persons of {others} count only in the rates for
  everyone.
covariate_coarser_in_all: >-
  {subject:Label} has only the levels that every survey tells apart. Run a survey by itself for its finer ones.
levels_of_some: >-
  Not every survey has these levels of {subject:label}: {levels}. If the surveys call one thing by different
  names, give it one name with `levels` under each survey's `columns`.
