"""The search over arrays that are unions of cosets of one regular fraction."""
