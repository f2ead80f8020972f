"""`oacat verify`: checking a catalog's data."""
