"""Official rates: the survey beside them, and its rates calibrated to them."""
