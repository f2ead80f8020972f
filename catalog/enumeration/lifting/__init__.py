"""Lifting: the designs of a slice, from those with one factor fewer."""
