"""Canonical form, automorphisms and orbits."""
