"""The sentences that say where an array comes from."""

from catalog.answers import evidence as kinds
from catalog.reports.phrases import Naming, counted


def sentence(item: kinds.Evidence, naming: Naming) -> str | None:
    match item:
        case kinds.FullFactorial(replicates):
            times = "" if replicates == 1 else f", run {replicates:,} times"
            return (
                f"It is the best: the full factorial{times}, in which no two effects are aliased."
            )
        case kinds.InPrefix(strength, rank, designs, tied, stored):
            place = "for the catalog" if stored else "just now"
            which = "design" if designs == 1 else f"{designs:,} designs"
            listing = (
                f"The best {which} of strength {strength} of this size "
                f"{'was' if designs == 1 else 'were all'} enumerated {place}."
            )
            own = "It is the best." if tied else f"It has rank {rank:,} by aberration."
            return f"{own} {listing}"
        case kinds.Ranked(strength, rank, designs, tied, stored):
            place = "in the catalog" if stored else "just now"
            if designs == 1:
                return (
                    f"It is the best: a complete enumeration {place} shows that it is the only "
                    f"design of strength {strength} of this size."
                )
            among = (
                f"{designs:,} designs of strength {strength} of this size, all enumerated {place}"
            )
            if tied:
                return f"It is the best: none has less aberration among the {among}."
            return f"It has rank {rank:,} by aberration among the {among}."
        case kinds.Constructed(name):
            return f"Found by columns of a constructed array ({name})."
        case kinds.Searched(method, _):
            return f"Found by {method}."
        case kinds.Recorded(method, _, None):
            return f"It is the best array known here for this size (the record), found by {method}."
        case kinds.Recorded(_, _, origin):
            return f"It is the record for this size, added from {origin}."
        case kinds.BesideFactorials(replicates):
            return f"It is a smaller array beside {counted(replicates, 'full factorial')}."
        case kinds.Joined():
            return "No split of a better array was found, so this one joins two smaller arrays."
    return None
