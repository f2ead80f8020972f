"""From a table to factors and their level values."""
