"""Sources for a goal with a model: interactions, forbidden combinations, or any efficient array."""
