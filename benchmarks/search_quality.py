"""How often the search finds the best GWLP, on the complete slices of a catalog.

The catalog supplies only the truth: the search itself never sees it.
Run as `python benchmarks/search_quality.py [CATALOG]`.
"""

import sys
from concurrent.futures import ProcessPoolExecutor
from functools import partial

from catalog.experiments.settling import DEFAULT_TIME_LIMIT, SEARCH_SHARE
from catalog.search.portfolio import search

from catalog.arrays.levels import Slice
from catalog.arrays.types import Gwlp
from catalog.clock import Deadline
from catalog.store.files import catalog_path
from catalog.store.reader import read_catalog


def best_found(target: Slice, beam: bool) -> Gwlp | None:
    found = search(target, DEFAULT_TIME_LIMIT * SEARCH_SHARE, Deadline(600), beam=beam)
    return found[0].gwlp if found else None


def main() -> None:
    with read_catalog(catalog_path(sys.argv[1] if sys.argv[1:] else None)) as catalog:
        truth = {
            row.slice: catalog.designs(row.slice.levels, row.runs, 0, 1)[0].pattern()
            for row in catalog.slices()
            if row.n_designs and row.factors > row.strength
        }
    missed = list(truth)
    # The beam runs last and only adds arrays, so it need be tried only where the rest missed.
    for beam, name in ((False, "constructions and annealing"), (True, "with partial lifting")):
        with ProcessPoolExecutor() as pool:
            found = dict(zip(missed, pool.map(partial(best_found, beam=beam), missed), strict=True))
        missed = [target for target in missed if found[target] != truth[target]]
        hits = len(truth) - len(missed)
        print(f"{name}: the best GWLP on {hits} of {len(truth)} slices ({hits / len(truth):.1%})")
        for target in missed:
            print(f"  missed {target}{'' if found[target] else ': no array found'}")


if __name__ == "__main__":
    main()
