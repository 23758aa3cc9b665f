"""What the analyses' tables write for people, or births, that are not told apart."""

ALL = "all"
