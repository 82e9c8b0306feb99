"""Instances and results: frozen, exact, and validated once."""
