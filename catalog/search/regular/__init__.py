"""Searches over regular fractions with a prime number of levels."""
