# On the whole model.
no_dates: "The survey has no women with usable dates of births, unions or marriages, so nothing was fitted."
nothing_fitted: "Nothing was fitted."
not_simulated: "No lives are simulated. The hazards are those of women after their {events:label}."
factor: >-
  Only ever-married women were interviewed. By the all-women factor the never married count too, as women with no
  union and no child.
oldest: "No woman was observed past age {age}. At later ages, the hazards of unions keep the rates of the last age band."
standard_fecundity: >-
  Too few conceptions were seen at late ages. For {hazards:label}, those ages follow the decline of Coale and
  Trussell's natural fertility. That declines more slowly than fertility does where couples limit their births.
left_out: "Women left out for an unusable union, birth or first-marriage date: {women:,}."
much_left_out: >-
  That is {share:.0%} of the women. Those with more events have more dates to fail, so the hazards are likely too low.
  `maples check` counts the causes.
marriages_only: "The survey has no dates of unions, so a woman counts as in a union from her marriage on."
no_unions: "The survey has no dates of unions or marriages, so all women count as never in a union."
no_marriages: "The survey has no dates of marriages, so every union counts as a cohabitation."
no_later_unions: "The survey has no later unions, so marriages after the first union are not simulated."
no_second_marriages: "The survey has no second marriages, so later unions count as cohabitations after a first."
no_ends: "The survey has no ends of unions, so a woman counts as in her first union ever after."
deaths_untold: >-
  The survey does not say whether the {ends:label or} was the partner's death, so such a death counts as a separation.
last_parity: "In the family states, parity {births} means {births} or more: later births are not followed."
months_drawn: >-
  Most months are drawn, so the events of one year come in random order. That blurs the effects of pregnancy and of
  short durations, and the split between direct marriage and cohabitation.
hazards_not_collected: "Hazards left out because the survey lacks their dates or those at risk: {hazards:label}."
hazards_no_events: "Hazards left out because they have no events: {hazards:label}."
not_pooled_dates: "{country} is not pooled, because its survey lacks the date of {dates:label}."
lacks_dates: "It lacks the date of {dates:label}, which the model takes from the others."
selected_otherwise: "Its women were not selected for the interview as those of the other surveys were."
in_country: "{country}: {note}"
not_pooled: "{country} is not pooled. {reason}"

# On one hazard.
not_collected: "The survey lacks its dates, or those at risk."
no_events: "It has no events, so it never fires."
constant: "With under {fewest} events, it has no terms."
merged: "{term:Label}: merged into {bands}, for lack of {fewest} events."
flat: "{term:Label}: flat where it has under {fewest} events."
cohorts_merged: "{term:Label}: cohorts merged for {levels}, for lack of {fewest} events."
late_ages: "From age {age:g} on, a band with under {fewest} events follows the decline of natural fertility."
