# What the presets name under `note`
dhs_primary: Primary education includes those with no schooling.
nsfg_men: >-
  Of a man's unions and children, only the start of the first union and the first child are read. A divorce is
  dated by mardis01, when the couple stopped living together, which is earlier than the decree.
nsfg_men_untried: >-
  The preset nsfg has not been tried on the men's file of 2022-2023. Compare the dates and the levels of
  education with the codebook.

# Unions
ends_of_unknown_kind: >-
  For {share:.0%} of the first unions that ended, it is not known whether the partner died. Leaving those out
  would make separations seem rare, so every end counts as a separation.

# Linked files
waves_disagree: >-
  For {children:,} children, the rows of the linked file give different dates of birth. Each takes the date
  that is given most often, and of those the earliest.
