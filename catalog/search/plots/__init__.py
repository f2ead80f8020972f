"""Searches for split plots: arrays whose hard factors are constant within each whole plot.

In all of them the runs of a whole plot stand together.
"""
