"""`oacat verify`: checking a catalog's data. A *fault* is a sentence that names what is wrong."""
