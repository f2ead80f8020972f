"""From a table to runs."""
