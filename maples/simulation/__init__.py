"""Hazards → lives: the engine, synthetic surveys, life tables, the family model."""
