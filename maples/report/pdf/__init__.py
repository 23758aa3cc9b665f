"""A country's PDF report."""
