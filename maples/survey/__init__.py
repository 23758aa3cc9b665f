"""Files → persons and dates: read, map, draw months, check."""
