"""The names of the methods, as evidence in JSON and the column `records.method` give them."""

ANNEALING = "annealing"
ANNEALING_AGAIN = "annealing an array again"
ASSIGNMENT = "assigning the factors to the columns of an array"
BLOCKS_FROM_A_COLUMN = "taking the blocks from a column of an array"
BOUNDED_LIFTING = "bounded lifting"
COLUMN_EXCHANGE = "exchanging the columns of an array"
COORDINATE_EXCHANGE = "coordinate exchange"
COSETS = "annealing a union of cosets"
ENUMERATING_THE_BEST = "enumerating the best designs"
JOINED_BLOCKS = "joining arrays of one smaller design"
PARTIAL_LIFTING = "partial lifting"
PLOTS_FROM_A_COLUMN = "taking the whole plots from a column of an array"
POINT_EXCHANGE = "point exchange"
QUATERNARY_CODES = "a search of the quaternary codes"
REGULAR_FRACTIONS = "a search of the regular fractions"


def columns_of_a_record(levels: str, origin: str | None) -> str:
    """The method of an array that is cut from a record. A user's record has an `origin`."""
    method = f"choosing columns of the record of {levels}"
    return method if origin is None else f"{method}, added from {origin}"
