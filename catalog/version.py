"""The version of this program, which a catalog records with each slice."""

__version__ = "0.1.0"
