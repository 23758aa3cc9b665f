"""What a reader of a result should be told: notes as records, and the one place that puts them into words."""
