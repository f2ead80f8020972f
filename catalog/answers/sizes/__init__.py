"""Choosing the run size: the one asked for, the smallest, or the best within a budget.

A size is *open* while it is not ruled out, and *round* if its prime factors all divide some level
count or the number of blocks. An array is *lossless* if no array can have a smaller loss under the
criterion (see `catalog.answers.criteria`), so that only its patterns could be bettered.
"""
