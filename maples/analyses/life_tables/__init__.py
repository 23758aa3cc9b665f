"""What the profiles imply for a cohort that lives through them."""
