"""The colours, dashes and markers that the plots, the PDF and the page have in common."""

# Okabe and Ito's colours, which the colour-blind can tell apart. Dashes and markers repeat what colour
# says, for print in grey; the lists differ in length so that their combinations last for 42 lines.
# maples.mplstyle has the same colours, and the plots take them from there.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#332288")
DASHES = ((), (5, 1.6), (1.2, 1.4), (5, 1.4, 1.2, 1.4), (2.6, 2.6), (5, 1.2, 1.2, 1.2, 1.2, 1.2))
MARKERS = ("o", "s", "^", "D", "v", "P")
INK = "#1a1a1a"
GREY = "#8a8a8a"
GREYS = ("#6e6e6e", "#8a8a8a", "#555555", "#9c9c9c", "#787878")
"""In place of COLOURS, for a covariate that is not significant."""
RULE = "#dcdcdc"
WARNING = "#a33b00"
SYNTHETIC = "Synthetic data: not an estimate for this country"
