"""One script for each of this analysis's rules: read, call the library, write."""
