"""Good arrays where enumeration is hopeless: searches, and choices among columns.

A search takes an `Allowance` of work (see `catalog.runtime.work`) and a seed. A *try* or a *walk*
is one pass of a search from one start, and the *energy* is what an annealing lowers. *Totals* are
the whole numbers n²·Aj for n runs.
"""

MAX_SEARCH_RUNS = 4096
# The most patterns of agreement for which the pair polynomials are put in a table.
MAX_PATTERNS = 100_000
