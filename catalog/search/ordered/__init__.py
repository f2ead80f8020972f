"""Searches for arrays with a small beta pattern."""
