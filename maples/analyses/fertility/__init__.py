"""Age-specific and total fertility rates, as the DHS reports give them."""
