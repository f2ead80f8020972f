"""Good arrays where enumeration is hopeless: searches, and choices among columns."""

MAX_SEARCH_RUNS = 4096
# The most patterns of agreement for which the pair polynomials are put in a table.
MAX_PATTERNS = 100_000
