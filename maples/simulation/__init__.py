"""The demonstration surveys: the published rates → hazards → lives → a file like a real survey's."""
