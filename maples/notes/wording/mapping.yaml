# What the presets name under `note`
nsfg_men: >-
  Of a man's unions and children, only the start of the first union and the first child are read. A divorce is
  dated by mardis01, when the couple stopped living together, which is earlier than the decree.

# Linked files
waves_disagree: >-
  For {children:,} children, the rows of the linked file give different dates of birth. Each takes the date
  that is given most often, and of those the earliest.
