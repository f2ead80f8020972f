"""The verdict on an experiment, for a reader with no training in statistics: whether to run it,
what it risks, and what to do next."""
