"""Events and exposure → rates: levels, smoother, blend, uncertainty."""
