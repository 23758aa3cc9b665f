"""Results → plots, listings, the PDF and the page."""
