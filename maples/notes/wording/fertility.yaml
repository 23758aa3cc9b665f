# Why there are no rates.
group_not_collected: >-
  There are no rates by {subject:label}: the survey has no '{column}' for {sex}.
  If it has that under another name, map it under `columns`.
group_without_factor: >-
  There are no rates by {subject:label}: in an ever-married sample each group needs an all-women factor of its own.
  Define a covariate with `factor: {{column: COLUMN, scale: 0.01}}`.
no_recent_period: "No period under `months` runs up to the interview."

# On one period.
left_out: >-
  For {period}, persons are left out who have an undated birth that may lie in it: {left_out:,} of {persons:,}.
  They are parents, so the rates may be too low.
ends_early: "The period {period} ends early, with the month before each interview."
youngest: >-
  At the end of {period} the youngest respondents were {age}, so the rate at 15–19 leans on its older ages.
  That rate, the total and the general rate are a little too high, and the mean age too low. But for the general rate,
  their intervals allow for this.
oldest: "In {period} nobody was older than {age}, so the last age group is seen only in part."
truncated: >-
  At the start of {period} no respondent was older than {age}. The oldest ages therefore count for less than in the
  population, which makes the general fertility rate too high.
some_ages: >-
  In {period} nobody reached the ages {missing}. The sum, the mean age and the general rate are of ages {ages} only,
  so the sum is no total fertility rate.
same_ages: "At ages {ages}, the rates add up to {own:.2f} in {period}, and to {other:.2f} in {other_period}."
groups_with_fewer_ages: >-
  In {period}, these groups have sums over fewer ages, as nobody reached the others: {groups:semicolons}.
thin: "In {period}, these sums rest on under {fewest} person-years in an age group below 40: {groups:semicolons}."
everyone: all together
group: "{subject:label} '{level:level}'"
group_at_ages: "{group} at ages {ages}"
more: "and {groups} more"

# On several surveys.
from_latest: "The fertility rates of {period} are those of the latest survey, {survey}, with interviews in {years}."
from_latest_able: >-
  The fertility rates of {period} are those of {survey}, with interviews in {years}. It is the latest survey that
  gives them.
from_surveys: "The rates of {period} come from {surveys}."
not_in_period: "The survey {survey} is left out of {period}. {why}"

# On the survey.
total_of_recorded: "The survey records only {recorded} births of a person: the total is of those."
drawn_births: "Months are drawn for {drawn:,} of {births:,} births of children, so the rates vary a little with `seed`."
drawn_own_births: >-
  Months are drawn for {drawn:,} of {births:,} respondents' births, so the rates vary a little with `seed`.
drawn_interviews: >-
  The month of {interviews:,} interviews is not known, so their periods end with the December before.
  If you know when the fieldwork was, give it as `columns: {{int: {{constant: 2015-10}}}}`.
factor: "Only the ever married were interviewed. Exposure is multiplied by the all-women factor."
of_one_sex: "{sex:Label}: {note}"
