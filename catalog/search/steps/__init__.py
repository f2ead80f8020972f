"""Steps that make an array from others: replacing factors, and concatenating arrays."""
