"""The page: one HTML file to explore every profile."""
