"""Records: the grid that a plan names, the hunt, and their way into the catalog."""
