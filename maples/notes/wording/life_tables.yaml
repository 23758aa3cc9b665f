not_selected: "The config leaves out {subject:label}: add `{subject}` to `only`."
by_duration: "The config has {subject:label} by duration, and rates by age are needed: remove `clock` from `{subject}`."
nobody_at_risk: "Nobody was at risk of {subject:label} in the window."
young_unseen: >-
  The window for {subject:label} sees no {sex} under {youngest}, and {share:.0%} had the event before that age.
  Raise its `wl`.
raw_rates: "For {sex}, {transitions:label} are too few to fit, so their raw rates stand in."
pooled: >-
  For {sex}, {transitions:label} have no rates by education: they are too few, or education is not among their
  covariates. A level has no figure that rests on them.
