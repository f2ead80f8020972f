"""Searches for how runs are grouped."""
