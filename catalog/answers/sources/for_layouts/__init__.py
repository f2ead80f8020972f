"""Sources for a goal whose runs come in groups."""
