"""A study's budgets, read from their files. Only the names in ``__all__`` are public."""

from data.treasury.budgets import read_budget

__all__ = ["read_budget"]
