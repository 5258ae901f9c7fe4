"""One module a specification: readings in, results with budgets out."""
