"""The figures that readers know: median ages, shares and fertility rates, with their intervals."""
