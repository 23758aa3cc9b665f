"""How a profile is shown: its plot, its listing and its part of the reports."""
