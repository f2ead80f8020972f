"""What the standard catalog proves: its certificates, and the everyday requests that are proven best."""

from quality import cases

import catalog
from catalog.answers.floor import counting_floor
from catalog.bounds.certificates import Constraints, proven_totals
from catalog.store.files import catalog_path
from catalog.store.proofs import stored_premises, stored_steps
from catalog.store.reader import Catalog, read_catalog
from catalog.store.rows import RecordRow, stored_levels


def is_certified(row: RecordRow, stored: Catalog) -> bool:
    """Whether the record's certificate alone proves its floor."""
    known = Constraints(stored_levels(row.levels), row.runs, stored_premises(stored, row.runs))
    totals = proven_totals(known, stored_steps(row)) + [0] * row.factors
    return totals >= [bound * row.runs**2 for bound in row.floor()]


def main() -> None:
    with read_catalog(catalog_path()) as stored:
        rows = [
            row
            for row in stored.records()
            if row.floor() > counting_floor(stored_levels(row.levels), row.runs).gwlp
        ]
        certified = sum(is_certified(row, stored) for row in rows)
    print(
        f"certificates: {certified} of the {len(rows)} floors that rest on a linear program; "
        f"{sum(row.next_bound is None for row in rows)} of those prove a record best"
    )
    everyday, proven = cases("everyday"), 0
    for case in everyday:
        (design,) = catalog.best(case.levels).designs
        if design.proven:
            proven += case.weight
        else:
            print(f"  {case}: A{design.proven_orders + 1} is open")
    print(f"everyday: {proven} of {sum(case.weight for case in everyday)} proven best")


if __name__ == "__main__":
    main()
