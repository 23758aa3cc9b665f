# Parts of the sentences below.
fertility_rates: "fertility rates"
transition_rates: "rates of {subject:label} of {sex}"
events: "{subject:label} of {sex}"
births: "births"
source_in_years: "{file}, averaged over {years}"

# The official table.
most_years_missing: >-
  {file} has no {rates} for {missing}, but for {held}. The years wanted are {wanted}. Give another file,
  choose years with `years: [FIRST, LAST]` beside `file`, or move the window with `until`.
some_years_missing: "{file} has no {rates} for {missing}, so only {used} of the years {wanted} count."
patchy_ages: "The official {rates} {ages} are means of fewer years, as some are missing."
no_fertility_at_ages: "{file} has no fertility rate {ages}: it counts as 0."
gaps_in_ages: >-
  {file} has no {rates} {ages}, where the survey's own remain. If its rates are those of age groups, write
  these out, as in 25-29.
no_definition_of_age: "{file} has no column `agedef`, so its ages are taken to be those of each profile."

# The comparison.
fertility_by_age_reached: >-
  Official fertility: {source}. The survey's is its births ÷ its women in {first}–{last}, by the age reached in
  the year.
fertility_by_completed_age: >-
  Official fertility: {source}. The survey's is its births ÷ its women in {first}–{last}, by completed age.
fertility_of_survey: "Of the country's surveys, {survey} is the one whose fertility is compared."
profiles_of_survey: "The rates of {sex} that are compared are those of the latest survey, {survey}."
not_compared: "The survey is not compared with the official rates. {why}"
some_ages_only: >-
  Both totals are sums over ages {ages}, which the survey reached, so neither is a total fertility rate. Over all
  ages the official total is {whole:.2f}.
official_births_outside: >-
  Both totals leave out the few births at ages that the survey did not reach. Over all ages the official total is
  {whole:.2f}.
demonstration_falls_short: >-
  The demonstration surveys are simulated from published baselines that fall short of official fertility, so
  they fall short too.
not_selected: "The official rates of {subject:label} of {sex} are not used: the config does not select them by age."
source_of_rates: "Official rates of {subject:label} of {sex}: {source}."

# Calibration.
official_baseline: "{subject:Label} of {sex} have the official baseline {ages}."
after_nine_months: >-
  The rates of {subject:label} of {sex} act from nine months after the birth before. Official rates whose
  exposure includes those months give too few births.
no_survey_rate: "The survey gives no rate of {subject:label} of {sex} {ages}, so all groups are alike there."
lacks_a_birth_order: >-
  Births are not calibrated: that needs the rates of first to fourth births, and {subject:label} have none.
  {reason}
orders_scaled_again: "The factors of fertility also scale the birth orders that have official rates."
cannot_reach_total: >-
  Births are not calibrated: those that the survey records cannot make up {total:.2f} children a woman at these
  ages. Give a file with all births, or check the official rates.
births_scaled: >-
  One factor for each age scales women's births of all orders, from {before:.2f} children at the survey's rates
  to the official {total:.2f}.
births_scaled_from_some_ages: >-
  One factor for each age scales women's births of all orders, from {before:.2f} children by age {reach} at the
  survey's rates to the official {total:.2f} over all ages.
four_births_make_total: "The survey stops at four births, so these make up the official total."
no_births_seen: "The survey saw next to no births {ages}, so all have the official rate."
raw_orders: >-
  Women's {orders:label} have raw rates, and the factors pass their noise on to every birth order. For smooth
  rates, raise `wl` or lower `nmin` until they are fitted.
unusual_factors: >-
  The calibration of {events} needs a factor outside 0.5–2 {ages}; at the central ages it runs from {lowest:.2f}
  to {highest:.2f}. Check that both sources describe the same population and years.
