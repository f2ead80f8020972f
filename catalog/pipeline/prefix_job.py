"""Making one prefix: a bound from the search, its stages in turn, and storing its best designs."""

from fractions import Fraction

from catalog.answers import sources
from catalog.answers.effort import Effort
from catalog.answers.inquiry import Inquiry, Means
from catalog.answers.request import MAX_TIME_LIMIT
from catalog.arrays.levels import Slice, format_levels
from catalog.arrays.pattern import leading_zeros
from catalog.enumeration.batches import bounded_batch
from catalog.enumeration.double_count import arrays_from_children
from catalog.enumeration.packed import Packed, check_enumerable, packed_factorial
from catalog.enumeration.prefixes.stages import Prefix, stages
from catalog.pipeline.batch_job import BatchJob, BuildContext, Designs, ParentGroup, priority
from catalog.pipeline.design_rows import design_rows
from catalog.pipeline.plans import BestEntry
from catalog.store.reader import empty_catalog
from catalog.store.record_text import shipped_of
from catalog.store.rows import DesignRows, PrefixRow
from catalog.version import __version__


def searched_ladder(target: Slice, work: float) -> list[Prefix]:
    """Ever longer prefixes to try, of which the last holds the best array that a search finds.

    The search does not use the catalog, so a resumed build gets the same prefixes.
    """
    with empty_catalog() as catalog:
        inquiry = Inquiry(target, Means(catalog, Effort(MAX_TIME_LIMIT)), sources.FOR_A_BOUND)
        inquiry.advance(work)
    if inquiry.best is None:
        return []
    return Prefix.reaching(target.levels, target.runs, inquiry.best.gwlp).ladder(inquiry.floor.gwlp)


def _holding_the_record(target: Slice) -> Prefix | None:
    """The shortest prefix that holds the shipped record, if there is one of this strength.

    The hunt has spent more on that record than a search here would, so no search or shorter prefix
    is tried. This only saves time: an array that beats the record is in the prefix too.
    """
    for record in shipped_of(target.levels):
        if record.runs == target.runs:
            pattern = record.pattern()
            if leading_zeros(pattern) >= target.strength:
                return Prefix.reaching(target.levels, target.runs, pattern)
    return None


class PrefixJob:
    """Finds the best designs of one slice by bounded lifting, and stores them as a prefix.

    `on_the_way` holds the plan's entries for fewer factors of the same single level count. A stage
    of the lifting may hold all the designs that one of them wants. It is then stored too, and its
    entry is removed from that list.
    """

    def __init__(
        self, entry: BestEntry, on_the_way: list[BestEntry], context: BuildContext
    ) -> None:
        self.on_the_way, self.prefixes_made = on_the_way, 0
        self.entry, self.target, self.context = entry, entry.slice, context
        self._lifts: list[BatchJob] = []
        self._removals = Fraction(0)  # the last stage's side of the double count

    async def run(self) -> bool:
        """Widen the prefix until it holds enough designs, and store it.

        Returns False if no prefix will do: no array was found, or the slice has too few designs.
        """
        check_enumerable(self.target)
        start = self.entry.start or _holding_the_record(self.target)
        ladder = [start] if start else []
        if not ladder:
            async with self.context.scheduler.turn(
                priority(self.target), self._searching
            ) as executor:
                ladder = await executor.run(searched_ladder, self.target, self.entry.search_work)
        prefix = ladder.pop(0) if ladder else None
        while prefix:
            packed = await self._enumerate(prefix)
            if len(packed) >= self.entry.count:
                await self._store(prefix, packed, self.entry.count)
                break
            prefix = ladder.pop(0) if ladder else prefix.widened(self.target.strength)
        for lift in self._lifts:
            self.context.journal.keep_only(lift.name, [])
        return prefix is not None

    async def _enumerate(self, prefix: Prefix) -> Packed:
        """The prefix's designs, best first, by adding one factor at a time to a full factorial."""
        every = stages(prefix)
        packed = packed_factorial(prefix.slice._replace(levels=every[0].parent_levels))
        for stage in every:
            levels = stage.target.levels
            lift = BatchJob(stage.target, self.context, f"{prefix}, at {format_levels(levels)}")
            self._lifts.append(lift)
            await lift.enumerate(
                [ParentGroup("lift", Designs.of(packed["cells"]), bounded_batch, (stage,))]
            )
            packed = lift.ranked_in_memory()
            self._removals = await self.context.scheduler.run(
                arrays_from_children, levels, packed, stage
            )
            lift.require_double_count(self._removals, "bounded lifting")
            for entry in list(self.on_the_way):
                fits = (
                    entry.slice.levels == levels and entry.slice.strength <= prefix.slice.strength
                )
                if fits and len(packed) >= entry.count:
                    await self._store(prefix.of_fewer(len(levels)), packed, entry.count)
                    self.on_the_way.remove(entry)
        return packed

    async def _store(self, prefix: Prefix, packed: Packed, count: int) -> None:
        """Write the prefix and its best `count` designs in one transaction."""
        writer, (levels, strength, runs) = self.context.writer, prefix.slice
        rows, counted = design_rows(prefix.slice, packed, 0, count)
        row = PrefixRow(
            levels=format_levels(levels),
            runs=runs,
            factors=len(levels),
            strength=strength,
            bound=str(prefix.bound),
            next_bound=None if prefix.next_bound is None else str(prefix.next_bound),
            n_designs=counted.designs,
            n_stored=rows.designs.size,
            n_arrays=str(counted.arrays),
            n_removals=str(self._removals),
            n_extensions=str(self._lifts[-1].extensions),
            program_version=__version__,
        )
        async with self.context.writing:
            with writer.database.atomic():
                writer.add_designs(prefix.slice, 0, DesignRows(rows.designs))
                writer.add_prefix(row)
        self.prefixes_made += 1

    def _searching(self) -> str:
        return f"{self.target}: searching for a bound"
