"""The part of the page in which the reader chooses profiles and lays them over each other."""
