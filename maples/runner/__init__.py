"""Running the workflow's steps: warm workers, fingerprints, locks, progress."""
