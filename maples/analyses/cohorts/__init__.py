"""What cohorts have lived: shares by age and by duration, from whole lives (docs/reference/cohorts.md)."""
