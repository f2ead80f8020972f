"""The region of a request in its answer: the runs that must be in, and the pairs that are covered."""
