"""Running tasks on local processes or on a cluster."""
