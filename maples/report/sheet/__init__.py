"""Plots that are made by the hundred, as plain records that are quick to write as files."""
