"""Good arrays where enumeration is hopeless: constructions and annealing."""

MAX_SEARCH_RUNS = 2048
