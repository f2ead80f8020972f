"""Reading a catalog: each question is one method, and gives typed rows."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from itertools import count
from pathlib import Path
from typing import Any, TypeVar

from catalog.arrays.levels import Family, Label, Slice, format_levels, parse_levels
from catalog.arrays.types import Gwlp, Ints, Levels
from catalog.bounds.sizes import possible_runs
from catalog.runtime.resources import SCHEMA
from catalog.store.files import (
    PathLike,
    catalog_path,
    check_catalog,
    connect_read_only,
    holds_data,
    require_sqlite,
)
from catalog.store.migration import show_as_current
from catalog.store.rows import (
    BasisRow,
    BestKnownRow,
    ConstructionRow,
    DecompositionRow,
    DesignRow,
    DistributionRow,
    FamilyRow,
    HuntRow,
    OrderedRecordRow,
    PrefixRow,
    RecordRow,
    SliceRow,
)
from catalog.store.text import gwlp_from_json, json_rows, matrix_from_json

Row = TypeVar("Row", bound=tuple[Any, ...])

OF_FAMILY = "levels = ? AND strength = ?"
OF_SLICE = "levels = ? AND strength = ? AND runs = ?"
_RANKS = "levels = ? AND runs = ? AND rank > ? AND rank <= ? ORDER BY rank"


def key_of(target: Family | Slice) -> tuple[Any, ...]:
    """The parameters for OF_FAMILY or OF_SLICE."""
    return (format_levels(target.levels), *target[1:])


class Catalog:
    """A catalog's content as typed rows.

    Where a method takes `start` and `stop`, it gives the ranks after `start` and up to `stop`.
    """

    def __init__(self, connection: sqlite3.Connection) -> None:
        self.connection = connection

    def _rows(self, kind: type[Row], source: str, *parameters: Any) -> list[Row]:
        columns = ", ".join(kind._fields)  # type: ignore[attr-defined]
        cursor = self.connection.execute(f"SELECT {columns} FROM {source}", parameters)
        return [kind(*row) for row in cursor]

    def _row(self, kind: type[Row], source: str, *parameters: Any) -> Row | None:
        return next(iter(self._rows(kind, f"{source} LIMIT 1", *parameters)), None)

    def _values(self, query: str, *parameters: Any) -> list[Any]:
        return [row[0] for row in self.connection.execute(query, parameters)]

    def family(self, family: Family) -> FamilyRow | None:
        return self._row(FamilyRow, f"families WHERE {OF_FAMILY}", *key_of(family))

    def families(self) -> list[FamilyRow]:
        return self._rows(FamilyRow, "families ORDER BY factors, levels, strength")

    def slice(self, target: Slice) -> SliceRow | None:
        return self._row(SliceRow, f"slices WHERE {OF_SLICE}", *key_of(target))

    def slices(self) -> list[SliceRow]:
        return self._rows(SliceRow, "slices ORDER BY runs, factors, levels, strength")

    def slices_of(self, levels: Levels) -> list[SliceRow]:
        """The slices of these levels, at any strength."""
        source = "slices WHERE levels = ? ORDER BY runs, strength"
        return self._rows(SliceRow, source, format_levels(levels))

    def empty_slices(self, runs: int, max_strength: int) -> list[SliceRow]:
        """The slices of this run size that have no design, fewest factors first."""
        source = "slices WHERE runs = ? AND strength <= ? AND n_designs = 0 ORDER BY factors"
        return self._rows(SliceRow, source, runs, max_strength)

    def record(self, levels: Levels, runs: int) -> RecordRow | None:
        source = "records WHERE levels = ? AND runs = ?"
        return self._row(RecordRow, source, format_levels(levels), runs)

    def records(self) -> list[RecordRow]:
        return self._rows(RecordRow, "records ORDER BY runs, factors, levels")

    def records_of(self, levels: Levels) -> list[RecordRow]:
        source = "records WHERE levels = ? ORDER BY runs"
        return self._rows(RecordRow, source, format_levels(levels))

    def records_with(self, runs: int, least_factors: int) -> list[RecordRow]:
        """The records of this run size with at least so many factors, fewest first."""
        source = "records WHERE runs = ? AND factors >= ? ORDER BY factors, levels"
        return self._rows(RecordRow, source, runs, least_factors)

    def best_known(self, level_count: int) -> list[BestKnownRow]:
        """The rows of the view `best_known` in which all factors have `level_count` levels."""
        source = "best_known WHERE levels GLOB ? AND levels NOT LIKE '% %' ORDER BY runs, factors"
        return self._rows(BestKnownRow, source, f"{level_count}^*")

    def best_patterns(self, runs: int) -> list[tuple[str, int, Gwlp]]:
        """The levels, strength and GWLP of each design of rank 1 that has this run size."""
        query = """
            SELECT d.levels, d.strength, d.gwlp FROM (
              SELECT levels FROM slices WHERE runs = :runs
              UNION SELECT levels FROM prefixes WHERE runs = :runs
            ) AS s CROSS JOIN designs AS d ON d.levels = s.levels AND d.runs = :runs AND d.rank = 1
        """
        rows = self.connection.execute(query, {"runs": runs})
        return [(levels, strength, gwlp_from_json(text)) for levels, strength, text in rows]

    def record_count(self) -> int:
        return int(self._values("SELECT count(*) FROM records")[0])

    def record_rows(self, row: RecordRow) -> str:
        """A record's runs, as JSON."""
        query = "SELECT rows FROM records WHERE levels = ? AND runs = ?"
        return str(self._values(query, row.levels, row.runs)[0])

    def ordered_record(self, levels: Levels, runs: int) -> OrderedRecordRow | None:
        source = "ordered_records WHERE levels = ? AND runs = ?"
        return self._row(OrderedRecordRow, source, format_levels(levels), runs)

    def ordered_records(self) -> list[OrderedRecordRow]:
        return self._rows(OrderedRecordRow, "ordered_records ORDER BY runs, factors, levels")

    def hunt(self, levels: Levels, runs: int) -> HuntRow | None:
        source = "hunts WHERE levels = ? AND runs = ?"
        return self._row(HuntRow, source, format_levels(levels), runs)

    def hunts(self) -> list[HuntRow]:
        return self._rows(HuntRow, "hunts")

    def prefix(self, levels: Levels, runs: int) -> PrefixRow | None:
        source = "prefixes WHERE levels = ? AND runs = ?"
        return self._row(PrefixRow, source, format_levels(levels), runs)

    def prefixes(self) -> list[PrefixRow]:
        return self._rows(PrefixRow, "prefixes ORDER BY runs, factors, levels")

    def sizes_of(self, levels: Levels) -> list[int]:
        """The run sizes at which these levels have a slice or a prefix, ascending."""
        prefixes = self._rows(PrefixRow, "prefixes WHERE levels = ?", format_levels(levels))
        return sorted({row.runs for row in self.slices_of(levels)} | {row.runs for row in prefixes})

    def design(self, label: Label) -> DesignRow | None:
        return self._row(DesignRow, "designs WHERE label = ?", str(label))

    def designs(self, levels: Levels, runs: int, start: int, stop: int) -> list[DesignRow]:
        source = f"designs WHERE {_RANKS}"
        return self._rows(DesignRow, source, format_levels(levels), runs, start, stop)

    def design_cells(self, levels: Levels, runs: int, start: int, stop: int) -> Ints:
        """The cell numbers of designs of these ranks, one design in each row."""
        query = f"SELECT cells FROM designs WHERE {_RANKS}"
        return matrix_from_json(self._values(query, format_levels(levels), runs, start, stop), runs)

    def stored_designs(self, levels: Levels, runs: int, stop: int) -> int:
        """How many of the first `stop` designs are stored."""
        query = f"SELECT count(*) FROM designs WHERE {_RANKS}"
        return int(self._values(query, format_levels(levels), runs, 0, stop)[0])

    def design_with_cells(self, levels: Levels, cells: Ints) -> DesignRow | None:
        """The stored design whose canonical form has these cell numbers."""
        source = "designs WHERE levels = ? AND runs = ? AND cells = ?"
        return self._row(
            DesignRow, source, format_levels(levels), len(cells), json_rows(cells[None])[0]
        )

    def design_counts(self) -> dict[tuple[str, int], int]:
        """How many designs are stored for each levels and run size."""
        query = "SELECT levels, runs, count(*) FROM designs GROUP BY 1, 2"
        return {(levels, runs): n for levels, runs, n in self.connection.execute(query)}

    def decompositions(self, target: Slice, start: int, stop: int) -> list[DecompositionRow]:
        source = f"decompositions WHERE {OF_SLICE} AND rank > ? AND rank <= ? ORDER BY rank"
        return self._rows(DecompositionRow, source, *key_of(target), start, stop)

    def decompositions_of(self, design: DesignRow) -> list[DecompositionRow]:
        """A design's decomposition at each strength at which a slice holds it."""
        levels = parse_levels(design.levels)
        strengths = [row.strength for row in self.slices_of(levels) if row.runs == design.runs]
        ranks = (design.rank - 1, design.rank)
        return [
            row
            for strength in strengths
            for row in self.decompositions(Slice(levels, strength, design.runs), *ranks)
        ]

    def reducible(self, target: Slice, limit: int) -> list[DecompositionRow]:
        """The decompositions of the slice's best stored designs that have several parts."""
        source = f"decompositions WHERE {OF_SLICE} AND type LIKE '%+%' ORDER BY rank LIMIT ?"
        return self._rows(DecompositionRow, source, *key_of(target), limit)

    def distribution(self, target: Slice) -> list[DistributionRow]:
        source = f"distributions WHERE {OF_SLICE} ORDER BY aberration_value, type"
        return self._rows(DistributionRow, source, *key_of(target))

    def basis(self, family: Family, runs: int | None = None) -> list[BasisRow]:
        """The family's irreducible designs, or those of one run size."""
        if runs is None:
            return self._rows(BasisRow, f"basis WHERE {OF_FAMILY} ORDER BY runs", *key_of(family))
        return self._rows(BasisRow, f"basis WHERE {OF_SLICE}", *key_of(family.at(runs)))

    def basis_reach(self, family: Family) -> int | None:
        """The run size up to which the stored slices hold every irreducible design.

        None says that they hold the whole basis.
        """
        rows = [row for row in self.slices_of(family.levels) if row.strength == family.strength]
        whole, sizes = {row.runs for row in rows if row.is_whole}, possible_runs(*family, 0)
        if family.is_factorial and family.cells in whole:
            return None
        gap = next(runs for runs in count(sizes.start, sizes.step) if runs not in whole)
        return min(gap - sizes.step, max((row.runs for row in rows), default=0))

    def basis_sizes(self, family: Family) -> dict[int, tuple[int, int]]:
        """For each run size, the numbers of irreducible designs and arrays that are known.

        A stored slice has counted its own. Other sizes are counted from the rows of a complete
        basis.
        """
        query = f"""
            SELECT runs, orbit_size, count(*) FROM basis WHERE {OF_FAMILY} AND design IS NULL
            GROUP BY 1, 2
        """
        sizes: dict[int, tuple[int, int]] = {}
        for runs, orbit_size, more in self.connection.execute(query, key_of(family)):
            designs, arrays = sizes.get(runs, (0, 0))
            sizes[runs] = designs + more, arrays + more * int(orbit_size)
        source = f"distributions WHERE {OF_FAMILY} AND type NOT LIKE '%+%'"
        counted = self._rows(DistributionRow, source, *key_of(family))
        sizes |= {row.runs: (0, 0) for row in counted}
        for row in counted:
            designs, arrays = sizes[row.runs]
            sizes[row.runs] = designs + row.n_designs, arrays + int(row.n_arrays)
        return dict(sorted(sizes.items()))

    def basis_elements(self, family: Family, limit: int = -1) -> list[str]:
        """The stored single elements, as JSON counting vectors."""
        query = f"SELECT counting_vector FROM basis_elements WHERE {OF_FAMILY} LIMIT ?"
        return self._values(query, *key_of(family), limit)

    def arrays(self, label: str) -> list[tuple[str, int, str, str]]:
        """The stored single arrays of a design: levels, runs, counting vector and GWLP."""
        query = "SELECT levels, runs, counting_vector, gwlp FROM arrays WHERE design = ?"
        return self.connection.execute(query, [label]).fetchall()

    def constructions(self) -> list[ConstructionRow]:
        return self._rows(ConstructionRow, "constructions ORDER BY runs, levels, name")

    def damage(self) -> list[str]:
        """What SQLite's own checks find wrong with the file."""
        broken = {row[0] for row in self.connection.execute("PRAGMA foreign_key_check")}
        faults = [line for line in self._values("PRAGMA quick_check") if line != "ok"]
        return faults + [f"rows of {table} refer to missing rows" for table in sorted(broken)]


@contextmanager
def read_catalog(path: Path, frozen: bool = False) -> Iterator[Catalog]:
    """The catalog at `path`. It holds no lock between questions, so no build waits for it.

    A build adds each slice at once and changes no design, so what has been read stays true. A
    `frozen` catalog is as it was at one moment, and a build that starts meanwhile has to wait.
    """
    check_catalog(path)
    with closing(connect_read_only(path)) as connection:
        if frozen:
            connection.execute("BEGIN")
        show_as_current(connection)
        yield Catalog(connection)


@contextmanager
def catalog_if_any(given: PathLike | None) -> Iterator[Catalog]:
    """The catalog where there is one, else an empty one in memory."""
    path = catalog_path(given)
    with read_catalog(path) if holds_data(path) else empty_catalog() as catalog:
        yield catalog


@contextmanager
def empty_catalog() -> Iterator[Catalog]:
    require_sqlite()
    with closing(sqlite3.connect(":memory:")) as connection:
        connection.executescript(SCHEMA.read_text(encoding="utf-8"))
        yield Catalog(connection)
