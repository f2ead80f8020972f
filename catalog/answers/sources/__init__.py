"""The sources, in the order in which they are asked. A new method is a new entry here."""

from catalog.answers.inquiry import Source
from catalog.answers.sources import arithmetic, blocks, constructions, enumeration, searches, stored

# Those that only rule out.
PROOFS_AT_HAND = (Source(arithmetic.rule_out), Source(stored.rule_out))
AT_HAND = (*PROOFS_AT_HAND, Source(stored.rank), Source(arithmetic.full_factorial))
# For pages, which compute next to nothing.
UNRANKED = (Source(arithmetic.full_factorial), Source(constructions.columns_of_a_stored_parent))
STORED = (*PROOFS_AT_HAND, Source(stored.rank), *UNRANKED)
SEARCHES = (
    Source(constructions.columns_of_parents, weight=0.4),
    Source(searches.annealing),
    Source(searches.partial_lifting, weight=0.5),
)
# An enumeration that is hopeless gives up early, so it spends far less than its weight suggests.
FRACTIONS = (*AT_HAND, Source(enumeration.rank, weight=3), *SEARCHES)
ARRAYS = (*FRACTIONS, Source(lambda inquiry: searches.beside_factorials(inquiry, FRACTIONS)))
ARRAYS_IN_BLOCKS = (
    *PROOFS_AT_HAND,
    Source(lambda inquiry: blocks.rule_out(inquiry, PROOFS_AT_HAND)),
    Source(blocks.rank_stored),
    Source(blocks.rank_enumerated, weight=3),
    Source(lambda inquiry: blocks.split_or_join(inquiry, ARRAYS)),
)
