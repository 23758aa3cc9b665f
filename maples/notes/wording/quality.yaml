# The flags of one sex and survey.
of_group: "{group:Label}: {note}"
heaping: >-
  Ages are heaped on those that end in 0 or 5 (Whipple's index is {index:.0f}, where 100 is no heaping).
  Rates by age are blurred, since many persons and their events are counted at a wrong age.
birth_ratios: >-
  Births look displaced between years, or left out. The birth ratio, which should be near 1, is {ratios}
  before the interview. Rates for short periods and birth intervals may be distorted.
pf_ratios: >-
  The children ever born do not fit the recent rates: the P/F ratio is {ratios}.
  Either births are left out or misdated, or fertility has changed unusually fast.
imputed: >-
  Many dates are imputed: {shares}. Ages and short durations that rest on them are uncertain.

# In one sentence.
nothing_flagged: "Nothing is flagged: no sign of misreported dates is both large and beyond sampling error."
too_few: "Nothing is flagged, but the survey is too small to show heaped ages or displaced births."
no_ratios: "There are no birth ratios or P/F ratios, because the survey dates too few births, or none."
signs: "There are signs of {signs}."
sign_of_whipple: "heaped ages"
sign_of_birth_ratio: "displaced births"
sign_of_pf_ratio: "births that are left out"
sign_of_imputed: "many imputed dates"
alert: "{summary} See “{section}”."

# Beside the fertility rates.
displaced_out: "Births look displaced out of {period}, or left out, so these rates may be too low."
displaced_in: "Births look displaced into {period}, so these rates may be too high."
longer_period: "{note} A longer period depends less on such errors: in {period} the total is {total:.2f}."
longer_period_of_some_ages: >-
  {note} A longer period depends less on such errors: in {period} the sum at ages {ages} is {total:.2f}.
heaped_groups: >-
  Ages are heaped on those that end in 0 or 5 (Whipple's index is {index:.0f}), so many are counted in a wrong
  age group. This affects the rates by age more than their total.
