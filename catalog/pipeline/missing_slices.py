"""What a plan asks of each slice, and what a catalog still lacks of that."""

from collections.abc import Iterator

from catalog.arrays.levels import Family, Slice
from catalog.pipeline.plans import BestEntry, MixEntry, Plan
from catalog.store.reader import Catalog


class MissingSlices:
    """Compares a plan with a catalog."""

    def __init__(self, plan: Plan) -> None:
        self.plan = plan

    def keep_best(self, target: Slice) -> int | None:
        """How many of a slice's designs the plan wants stored; None for all.

        The plan's entries that name the slice decide. If none does, those entries decide whose
        slices are made from it. Where they differ, the one that asks for most wins.
        """
        families = [e for e in self.plan.families if e.family.strength == target.strength]
        named = [
            e.keep_best for e in families if target.family == e.family and target.runs in e.sizes
        ]
        named += [mix.keep_best for mix in self.plan.mixes if mix.covers(target)]
        asked = named or [
            entry.keep_best
            for entry in families
            if entry.family.levels[-len(target.levels) :] == target.levels
            and target.runs <= max(entry.sizes, default=0)
        ]
        return None if None in asked or not asked else max(filter(None, asked))

    def lacks(self, target: Slice, catalog: Catalog) -> bool:
        """Whether the slice is absent, or has fewer designs stored than the plan wants."""
        row = catalog.slice(target)
        if row is None or row.is_whole:
            return row is None
        return row.n_stored < (self.keep_best(target) or row.n_designs)

    def lacks_slices(self, catalog: Catalog) -> bool:
        """Whether any slice or prefix of the plan is still to be made."""
        named = (target for entry in self.plan.families for target in entry.slices())
        mixed = (
            target
            for mix in self.plan.mixes
            for root in mix.roots()
            for target in _stored_line(mix, root, catalog)
        )
        lacking = (self.lacks(target, catalog) for group in (named, mixed) for target in group)
        return any(lacking) or bool(self.best(catalog))

    def best(self, catalog: Catalog) -> list[BestEntry]:
        """The plan's entries for best designs that still need a prefix.

        Of those with the same levels and runs, only the one that asks for most designs is given.
        """
        longest = {}
        for entry in sorted(self.plan.best, key=lambda entry: entry.count):
            levels, strength, runs = target = entry.slice
            stored = catalog.designs(levels, runs, 0, entry.count)
            slices = [row for row in catalog.slices_of(levels) if row.runs == runs]
            is_all = any(row.is_whole and row.strength <= strength for row in slices)
            is_all |= any(row.strength < strength for row in stored)
            is_planned = any(
                target in own.slices() for own in self.plan.families if not own.keep_best
            )
            if len(stored) < entry.count and not is_all and not is_planned:
                longest[levels, runs] = entry
        return list(longest.values())

    def methods(self) -> dict[Family, str]:
        """The method of each family that is to get a complete Hilbert basis.

        With `hilbert` it must get one, and with `auto` it does if that is within reach.
        """
        methods: dict[Family, str] = {}
        for entry in self.plan.families:
            if entry.method != "lifting" and not entry.family.is_factorial:
                must = "hilbert" in (entry.method, methods.get(entry.family))
                methods[entry.family] = "hilbert" if must else "auto"
        return methods


def _stored_line(mix: MixEntry, target: Slice, catalog: Catalog) -> Iterator[Slice]:
    """A slice of the mix, and its descendants as far as the catalog shows them to be needed."""
    yield target
    row = catalog.slice(target)
    for child in mix.children(target) if row and row.n_designs else ():
        yield from _stored_line(mix, child, catalog)
