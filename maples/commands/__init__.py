"""What the commands of `maples.cli` do."""
