"""Running the batches of one enumeration on the workers.

A *batch* extends some consecutive parent designs, by lifting or by unions. Each finished batch goes
to the journal, so that a build that was stopped runs only those that are missing.
"""

import asyncio
import random
from collections.abc import AsyncIterator, Callable, Iterator
from contextlib import closing
from dataclasses import dataclass
from fractions import Fraction
from time import monotonic
from typing import Any, NamedTuple

import numpy as np

from catalog.arrays.levels import Slice
from catalog.arrays.types import Ints
from catalog.enumeration.packed import Batch, Packed, packed_type, ranked
from catalog.pipeline.workers.scheduler import Scheduler, together
from catalog.runtime.errors import CatalogError, OutOfReach
from catalog.store.journal import Job, Journal
from catalog.store.writer import Writer

# The most parents in a batch, and how many batches each worker gets of a smaller list.
_MAX_PARENTS = 2000
_BATCHES_PER_WORKER = 4
# Between chunks: long enough for finished batches to be taken in, and new ones sent out.
_PAUSE_SECONDS = 0.001


class Designs(NamedTuple):
    """A list of designs. `read(start, stop)` gives the cells of one or more from `start` on."""

    size: int
    read: Callable[[int, int], Ints]

    @classmethod
    def of(cls, cells: Ints) -> "Designs":
        return cls(len(cells), lambda start, stop: cells[start:stop].astype(np.int64))


class ParentGroup(NamedTuple):
    """Parents, and the task that turns some of them into a batch."""

    name: str
    parents: Designs
    task: Callable[..., Batch]
    arguments: tuple[Any, ...] = ()


@dataclass
class BuildContext:
    """What all slices of a build share."""

    writer: Writer
    journal: Journal
    scheduler: Scheduler
    max_designs: int  # the limit on one slice
    writing: asyncio.Lock  # held for each transaction, and for each sort on disk
    interrupted: Callable[[], int]  # not 0 after Ctrl-C; SQLite asks it during a long sort


def priority(target: Slice) -> tuple[int, int, int]:
    """A slice's place in the queue: by strength, runs and factors, lowest first.

    So each slice comes after those that it is made from. A low strength goes first, since its many
    designs keep the writer busy meanwhile.
    """
    return target.strength, target.runs, len(target.levels)


class BatchJob:
    """One enumeration of designs with `target`'s levels and runs, kept in the journal as `name`."""

    def __init__(self, target: Slice, context: BuildContext, name: Job) -> None:
        self.target, self.context, self.name = target, context, name
        self.extensions = 0  # the parents' side of the double count
        self._parents = self._done = self._resumed = self._packed = 0
        self._recount_at = context.max_designs
        self._started: float | None = None

    def ranked_in_memory(self) -> Packed:
        """The designs of all batches, each once and best first."""
        blobs = b"".join(self.context.journal.packed(self.name))
        packed = ranked([np.frombuffer(blobs, packed_type(self.target))])
        self.require_within_limit(len(packed))
        return packed

    def require_double_count(self, arrays: int | Fraction, suspect: str) -> None:
        """Fail unless the designs hold as many `arrays` as were counted from their parents.

        The two counts are independent (Kaski and Östergård, 2006), so a lost or invented design
        shows. The batches are then dropped, and the message names the `suspect`.
        """
        if arrays != self.extensions:
            self.context.journal.keep_only(self.name, [])
            raise CatalogError(
                f"{self.name} fails its double count ({arrays} arrays in its designs, "
                f"{self.extensions} from its parents) and was not stored; {suspect} may be wrong"
            )

    async def enumerate(self, sources: list[ParentGroup]) -> None:
        """Run the batches that the journal does not have yet."""
        journal = self.context.journal
        journal.keep_only(self.name, [source.name for source in sources])
        missing: list[tuple[ParentGroup, range]] = []
        for source in sources:
            finished = journal.batches(self.name, source.name)
            for done, arrays, packed in finished:
                self._tally(len(done), arrays, packed)
            self._parents += source.parents.size
            ranges = self._missing(source.parents.size, [done for done, _, _ in finished])
            missing += [(source, part) for part in ranges]
        # In random order, the first batches foretell the rest.
        random.Random(0).shuffle(missing)
        self._resumed = self._done
        if self._resumed:
            self.context.scheduler.progress.note(
                f"{self.name}: resuming, {self._done:,} of {self._parents:,} parents are done"
            )
        await self._check_limit()
        await together(self._run(source, part) for source, part in missing)

    def _missing(self, parents: int, finished: list[range]) -> Iterator[range]:
        """Cut the parents that no finished batch covers into ranges, a few for each worker."""
        share = parents // (_BATCHES_PER_WORKER * self.context.scheduler.executor.width)
        size, start = min(max(share, 4), _MAX_PARENTS), 0
        for done in [*finished, range(parents, parents)]:
            for first in range(start, done.start, size):
                yield range(first, min(first + size, done.start))
            start = done.stop

    async def _run(self, source: ParentGroup, left: range) -> None:
        """Extend the parents `left`, in several batches if one stops early with many children."""
        while left:
            async with self.context.scheduler.turn(priority(self.target), self.status) as executor:
                self._started = self._started or monotonic()
                parents = source.parents.read(left.start, left.stop)
                batch = await executor.run(source.task, self.target, parents, *source.arguments)
                done, left = left[: batch.parents], left[batch.parents :]
                self.context.journal.add_batch(
                    self.name, source.name, done, batch.arrays, batch.packed
                )
                self._tally(len(done), batch.arrays, len(batch.packed))
            # Without the turn: this may wait for the writer, which itself waits for turns.
            await self._check_limit()

    def _tally(self, parents: int, arrays: int, packed: int) -> None:
        self._done += parents
        self.extensions += arrays
        self._packed += packed

    async def _check_limit(self) -> None:
        """Stop as soon as the batches hold more designs than a slice may have."""
        # Batches share a few designs, so only a count of different packed designs decides.
        if self._packed > self._recount_at:
            self._recount_at = self._packed * 5 // 4
            async with self.context.writing:
                self.require_within_limit(
                    sum([len(chunk) async for chunk in self.sorted_on_disk()])
                )

    def require_within_limit(self, designs: int) -> None:
        if designs > self.context.max_designs:
            raise OutOfReach(
                f"{self.name} has more than {self.context.max_designs:,} designs, the limit for a "
                f"slice (about {max(self._estimate(), designs):,} in all); raise it with "
                "--max-designs. Finished slices are kept"
            )

    async def sorted_on_disk(self) -> AsyncIterator[Packed]:
        """The designs of all batches, each once and best first, in chunks from SQLite's sort."""
        kind = packed_type(self.target)
        chunks = self.context.journal.sorted_designs(
            self.name, kind.itemsize, self.context.interrupted
        )
        with closing(chunks):
            for chunk in chunks:
                if chunk:
                    yield np.frombuffer(chunk, kind)
                await asyncio.sleep(_PAUSE_SECONDS)

    def _estimate(self) -> int:
        """The designs expected in all if the other parents are alike, to two digits."""
        return int(float(f"{self._packed * self._parents / max(self._done, 1):.2g}"))

    def status(self) -> str:
        text = f"{self.name}: {self._done:,} of {self._parents:,} parents"
        if self._started and self._done > self._resumed:
            pace = (monotonic() - self._started) / (self._done - self._resumed)
            left = _duration(pace * (self._parents - self._done))
            text += f", {self._packed:,} of an estimated {self._estimate():,} designs, {left} left"
        return text


def _duration(seconds: float) -> str:
    for unit, length in (("days", 86400), ("h", 3600), ("min", 60)):
        if seconds >= 2 * length:
            return f"{seconds / length:,.0f} {unit}"
    return f"{seconds:.0f} s"
