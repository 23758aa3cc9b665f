not_selected: "The config leaves out {subject:label}: add {subject} to `only`."
nobody_at_risk: "Nobody was at risk of {subject:label} in the window."
young_unseen: >-
  The window for {subject:label} sees no {sex} under {youngest}, and {share:.0%} had the event before that age.
  Raise its `wl`.
