"""Orthogonal arrays, enumerated completely and ranked exactly."""
