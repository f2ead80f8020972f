"""Searches that change single cells of an array, for models and forbidden combinations."""
