# Parts of the sentences below.
everyone: "all {sex}"
level: "{sex} whose {subject:label} is '{level:level}'"

miss: >-
  Among {who}, the rates imply {implied:,.0f} {subject:label} where the survey has {events:,.0f} ({gap:+.0%}). A
  projection would carry that error on. Try fewer covariates, a longer `wl`, or another `model`.
miss_with_unknown: >-
  Among {who}, the rates imply {implied:,.0f} {subject:label} where the survey has {events:,.0f} ({gap:+.0%}). Of
  these events, {unknown:.0%} are of people with an unknown level, who may differ from the others. Try leaving out
  the covariate that is often unknown.
some_miss: >-
  The rates for a projection miss the survey's {transitions:label} by over {limit:.0%}, in all or in a group. See
  "Rates for a projection" before you use them.
high_rates: >-
  Rates are above {limit} a year in {rows} of the rows, up to {highest:.1f} ({subject:label}, {sex}, age {age}).
  Relative risks multiply where few are at risk.
high_raw_rates: >-
  Rates are above {limit} a year in {rows} of the rows, up to {highest:.1f} ({subject:label}, {sex}, age {age}).
  Raw rates can rest on very few people.
