"""Birth intervals: piecewise-linear hazards with estimated joinpoints."""
