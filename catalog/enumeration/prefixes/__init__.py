"""Bounded lifting: only those designs of a slice whose aberration is within a bound."""
