"""Data quality: heaped ages, displaced births, imputed dates and uneven weights."""
