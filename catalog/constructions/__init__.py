"""Orthogonal arrays from formulas: finite fields, difference matrices and codes.

A *parent* is a constructed array with at least the factors that are needed, from which columns are
then chosen. `parents` is the place to start reading. A field's or a group's *order* is its number
of elements, and *searching* says that a construction may include a short search.
"""
