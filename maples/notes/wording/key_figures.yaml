# Why a figure is empty.
no_such_sex: "The survey has no {sex}."
not_by_education: "The fertility rates are not given by education (`by`)."
ages_unseen: "Nobody was observed at some of the ages 20–39."
nobody_of_level: "The survey has nobody of this sex and level of education."
no_birth: "No birth was seen in the period."
nobody_at_risk: "Nobody was at risk at the ages of the life table."
too_few_events: "There are too few {transitions:label}. A longer window (`wl`) has more."
too_few_events_in_any_window: "There are too few {transitions:label}, however far back one looks."
level_not_at_risk: "Nobody of this level was at risk of {transitions:label}."
pooled: >-
  It would rest on the rates of all levels, because the survey cannot give {transitions:label} by education.
  Where they are too few, a longer window (`wl`) helps.
pooled_in_any_window: >-
  It would rest on the rates of all levels, because the survey cannot give {transitions:label} by education.
ends_at_maxage: "The profile of {subject:label} ends before age {age} (`maxage`)."
ends_with_survey: "The survey observed {sex} only up to exact age {age}."
no_birth_before: "Nobody has the birth before."
half_not_reached: "Half is not reached by age {age}: the share is then {share:.0%}."

# On a figure from the life tables.
few_cases: "It rests on fewer than {fewest} {transitions:label}. A longer window (`wl`) has more."
few_cases_in_any_window: "It rests on fewer than {fewest} {transitions:label}."
no_upper_limit: "It has no upper limit, because half may not be reached by age {age}."
extrapolated: "Births after age {age} are extrapolated, to {to} (`extrapolate_to`)."
late_births: "Births after age {age} are not counted."
late_events: "{subject:Label} after age {age} are not counted."
any_union: "In this survey, marriage means marriage or cohabitation, whichever came first."
union_from_birth: "First unions have one rate for all who never had one, whether or not they have left home."
raw_rates: "Raw rates stand in for {transitions:label}, which are too few to fit."
until: "The rates of {transitions:label} end in {year}."
left_out: "{share:.0%} of {sex} are left out for unusable dates."
merged: "For {transitions:label}, this level is part of '{group}'."

# On a figure from the fertility rates.
few_births: >-
  It rests on fewer than {fewest} births. A longer period has more: raise `months` under `fertility`, since `wl` does
  not apply to it.
sum_of_some_ages: "It is the sum at ages {ages} only, and so no total fertility rate: nobody was observed at the others."
mean_of_some_ages: "It is of births at ages {ages} only: nobody was observed at the others."
four_births: "Only the first four births are counted."
fathers_to_49: "Children of fathers aged 50 and over are not counted."
thin: "An age group has under {fewest} person-years."
not_until: "This is of the months before the interview: `until` does not apply to it."

# On any figure.
young_level: >-
  Over a fifth of this level were under 22 at the interview, and many of them will still move up to a higher one.
no_interval: "It has no interval: there are too few PSUs (primary sampling units) or events to estimate its error."

# On the first screen.
parting: "{where}, today’s rates imply {changes} than people have lived."
later_or_fewer: >-
  {where}, today’s rates imply {changes} than people have lived. That usually means that the young start later than
  their elders, or have smaller families. While people put things off, today’s rates exaggerate the change.
earlier_or_more: >-
  {where}, today’s rates imply {changes} than people have lived. That usually means that people are catching up on
  what they had put off, or that older respondents left out or misdated early events.
any_union_in: "{where}, marriage means marriage or living with a partner, whichever came first."
latest: "{where}, the figures are those of the latest survey: {surveys}."

# Which figures a note is about.
on_figures: "{figures:Start}: {note}"
no_figure: "No figure for {figures}: {note}"
of_people: "{figures} ({people:semicolons})"
