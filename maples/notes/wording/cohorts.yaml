# How a note names what it is about.
no_figures: "No figures for {about}: {note}"
about: "For {about}: {note}"
of_one_sex: "{sex:Label}: {note}"

# Why there are no rows.
too_few: "Fewer than 25 respondents are at risk of it."
group_not_collected: >-
  There are no cohort tables by {subject:label}: the survey has no '{column}' for {sex}.
  If it has that under another name, map it under `columns`.
group_without_factor: >-
  By {covariates:label} there are only the figures of those who married or had a child: in an ever-married sample,
  each group needs an all-women factor of its own. Define a covariate with `factor: {{column: COLUMN, scale: 0.01}}`.
no_groups: "There are no cohort tables by {covariates:label}. {why}"
too_many_groups: "There are no cohort tables by {subject}: that makes over {most:,} groups. Merge some levels."
start_outside: >-
  There are no cohort tables by the year of the start: the years under `groups` lie outside the respondents' lives.
  Choose years from {first} to {last}.
all_married_in_the_end: >-
  Only ever-married {sex} were interviewed, so far too many unions would seem to end in marriage. An all-women factor
  cannot correct that.
many_births_missed: >-
  The survey records only {births} births, and {share:.0%} of its older respondents have as many, so many later ones
  are missed. If the file has the number ever born, map it as the `total` of the births.

# On a process or an indicator.
any_union: "In this survey, marriage means marriage or cohabitation, whichever came first."
divorce_as_separation: "The survey does not date the ends of unions, so a marriage counts as lasting until the divorce."
divorce_alone: >-
  The survey dates neither the ends of unions nor widowhood, so a marriage counts as lasting until the divorce, and the
  widowed count as still married.
no_widowhood: "The survey does not date widowhood, so the widowed count as still married."
same_year_is_direct: >-
  Most dates are years only. A union that began in the year of the wedding counts as starting with it, so short
  cohabitations are missed, and those that end in marriage most of all.
months_drawn: >-
  Most dates are years only and their months are drawn, which blurs ages and durations by up to a year. That hardly moves
  a median, but a share by an early age or a short duration may be too high.
birth_months_drawn: >-
  Most respondents' months of birth are drawn, which blurs ages by up to a year. That hardly moves a median, but a share
  by an early age may be too high.
never_married_cohabit: >-
  Only the ever married were interviewed, so the unions of the never married are missed, and the shares are too low.
of_recorded_births: "Only a person's first {births} births are counted."
so_many: "{left_out:,} of {persons:,}"
left_out: "{sex:Label} left out for an unusable answer: {counts}."
much_left_out: >-
  {left_out:,} of {persons:,} persons are left out for an unusable answer. If most of them had the event, the shares
  are too low.
many_unusable: "{left_out:,} of {persons:,} persons are left out for an unusable answer."
ended_before: "Those who had an outcome before their start are left out: {persons:,}."

# On a single figure.
half_not_reached: "Half is not reached in {years} years: the share is then {share:.0%}."
no_upper_limit: "It has no upper limit, because half may not be reached in {years} years."
no_interval: "It has no interval: there are too few PSUs (primary sampling units) or events to estimate its error."
part_of_ages: "Of this age group, the survey covers {ages}."
of_survey: "It is of the latest survey, {survey}."

# On the tables as a whole.
latest: >-
  The shares pool the surveys, so a group by education mixes all their cohorts. The groups by age and the state at the interview are those of the latest survey of
  {sex}, {survey}.
early_starts: >-
  By the year of the start, the earliest groups hold only those who began young, since the survey ends at age {age}.
  They are not like for like with the later ones.
young_cohorts: >-
  By duration, a young cohort holds only those who began early, as by marrying young. They often differ from the rest.

# On a key figure.
too_few_aged: "It would rest on fewer than 25 respondents aged {ages}."
median_too_late: "No age group below 50 lies wholly above its median."
still_at_school: "Those under {age} have not finished their education."
