"""The sources, in the order in which they are asked. A new method is a new entry here."""

from catalog.answers.inquiry import Source
from catalog.answers.sources import (
    arithmetic,
    blocks,
    constructions,
    enumeration,
    linear_programs,
    neighbours,
    prefixes,
    records,
    searches,
    stored,
)

# Those that only rule out.
PROOFS_AT_HAND = (Source(arithmetic.rule_out), Source(stored.rule_out))
AT_HAND = (
    *PROOFS_AT_HAND,
    Source(stored.rank),
    Source(arithmetic.full_factorial),
    Source(records.take),
)
# For pages, which compute next to nothing.
UNRANKED = (Source(arithmetic.full_factorial), Source(constructions.columns_of_a_stored_parent))
STORED = (*PROOFS_AT_HAND, Source(stored.rank), Source(records.take), *UNRANKED)
_PARENTS = Source(constructions.columns_of_parents, 0.4, "search")
BOUNDS = Source(linear_programs.raise_floor, 0.3, "bound")
_SMALL_PROOF = Source(prefixes.prove_small_record, role="proof")
# For `check`, which loads no kernel to compare an array.
RIVALS = (*AT_HAND, _SMALL_PROOF, BOUNDS, _PARENTS)
SEARCHES = (
    _PARENTS,
    Source(constructions.columns_of_searched_parents, 0.8, "search"),
    Source(searches.regular_fractions, 2, "search"),
    Source(searches.quaternary_codes, 1, "search"),
    Source(searches.unions_of_cosets, 1, "search"),
    Source(searches.partial_lifting, 0.5, "search"),
)
# An enumeration that is hopeless gives up early, so it spends far less than its weight suggests.
PROOFS = (Source(enumeration.rank, 3, "proof"), Source(prefixes.rank, 3, "proof"))
FRACTIONS = (
    *AT_HAND,
    _SMALL_PROOF,
    *SEARCHES,
    Source(records.columns_of_records, role="search"),
    Source(neighbours.near_the_table, 1, "search"),
    BOUNDS,
    *PROOFS,
)
ARRAYS = (*FRACTIONS, Source(lambda inquiry: searches.beside_factorials(inquiry, FRACTIONS)))
ARRAYS_IN_BLOCKS = (
    *PROOFS_AT_HAND,
    Source(lambda inquiry: blocks.rule_out(inquiry, PROOFS_AT_HAND)),
    Source(blocks.rank_stored),
    Source(blocks.rank_enumerated, weight=3),
    Source(lambda inquiry: blocks.split_or_join(inquiry, ARRAYS)),
)
# For the bound of a prefix that a build is to store. A quick proof ends the search early.
FOR_A_BOUND = (
    Source(arithmetic.rule_out),
    Source(arithmetic.full_factorial),
    Source(records.take),
    *SEARCHES,
    BOUNDS,
    Source(prefixes.rank),
)
