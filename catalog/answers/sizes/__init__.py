"""Choosing the run size: the one asked for, the smallest, or the best within a budget."""
