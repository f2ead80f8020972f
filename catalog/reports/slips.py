"""In words: the slip in an array that is nearly an orthogonal one, in the user's own numbering."""

from collections.abc import Sequence
from typing import NamedTuple

from catalog.answers.evidence import Slip
from catalog.arrays.levels import format_levels
from catalog.arrays.slips import Change, Repair
from catalog.formats.runs.named_array import NamedArray
from catalog.formats.runs.strays import stray_cells
from catalog.formats.values import is_number
from catalog.reports.phrases import Naming, capitalised, listed

_OTHERS_SHOWN = 3
_MOST_TELLING_SWAPS = 4


class RunNames(NamedTuple):
    """Each run's number as the user's own column has it, and its row in the file. Either may be empty."""

    numbers: Sequence[str] = ()
    rows: Sequence[int] = ()

    @classmethod
    def read(cls, named: NamedArray) -> "RunNames":
        """Those of the array's runs, and then of the centre points."""
        numbers = named.run_numbers
        rows = [*named.rows, *(own.row for own in named.centre_points)] if named.rows else []
        return cls([numbers[row] for row in rows] if numbers else (), rows)

    def number(self, run: int) -> str:
        return self.numbers[run] if self.numbers else str(run + 1)

    def of(self, *runs: int) -> str:
        """These runs in words, such as "run 8 (row 9)" or "runs 4 and 5"."""
        plural = "s" if runs[1:] else ""
        numbers = list(map(self.number, runs))
        rows = [str(self.rows[run]) for run in runs] if self.rows else numbers
        words = f"run{plural} {listed(numbers)}"
        return words if rows == numbers else f"{words} (row{plural} {listed(rows)})"


def stray_values(named: NamedArray) -> str:
    """The cells that look like typing errors, as in "run 4 has Time 200"; empty if there are none."""
    names, rows = RunNames.read(named), named.array.rows
    cells = [
        f"{names.of(run)} has {named.names[factor]} {named.values[factor][rows[run, factor]]}"
        for run, factor in stray_cells(named)
    ]
    return listed(cells) if cells else ""


def slip_sentence(
    slip: Slip, runs: int, naming: Naming, names: RunNames, may_be_meant: bool = False
) -> str:
    """One sentence on the first repair of an array of so many runs, and on any others."""
    first, *others = slip.repairs
    size = runs
    if first.missing is not None:
        size += 1
    elif first.extra is not None:
        size -= 1
    array = f"a fully balanced plan, the orthogonal array L{size}({format_levels(first.levels)})"
    if twice := repeated_runs(slip):
        return f"This is {array}, and one more run: {names.of(*twice)} have the same settings."
    if first.extra is not None:
        words = f"This is {array} and one more run, {names.of(first.extra)}"
    elif first.missing is not None:
        start = "One run seems to be missing"
        if may_be_meant:
            start = "This is an unbalanced plan, unless one run is missing"
        words = f"{start}: {_repair(first, naming, names)} makes it {array}"
    elif _is_swap(first):
        start = (
            "This may be a slip, or only an unbalanced plan"
            if is_doubtful(slip)
            else "This looks like a slip"
        )
        words = f"{start}: {_repair(first, naming, names)} makes it {array}"
    else:
        cells = [f"{names.of(own.run)} has {_wrong_cell(own, naming)}" for own in first.changes]
        right = [naming.values[own.factor][own.new] for own in first.changes]
        words = f"This looks like a slip: {listed(cells)}; with {listed(right)} it is {array}"
    if not others:
        return f"{words}." if slip.has_all else f"{words}, though other repairs may exist."
    ways = [_repair(own, naming, names) for own in others[:_OTHERS_SHOWN]]
    count = len(slip.repairs) if slip.has_all else f"at least {len(slip.repairs)}"
    more = ", among others" if others[_OTHERS_SHOWN:] or not slip.has_all else ""
    return f"{words}; there are {count} repairs, as {listed(ways, 'or')} would do too{more}."


def repeated_runs(slip: Slip) -> list[int]:
    """The two runs, if the slip is that one run of an orthogonal array was made again."""
    extra = [own.extra for own in slip.repairs if own.extra is not None]
    return sorted(extra) if len(extra) == len(slip.repairs) == 2 and slip.has_all else []


def is_doubtful(slip: Slip) -> bool:
    """Whether so many swaps would do that the runs may well be meant as they are."""
    return _is_swap(slip.repairs[0]) and len(slip.repairs) > _MOST_TELLING_SWAPS


def _wrong_cell(change: Change, naming: Naming) -> str:
    """A factor and its value. A letter for a digit, as in 8O for 80, is easily overlooked."""
    old, new = (naming.values[change.factor][level] for level in (change.old, change.new))
    remark = ", which is not a number" if is_number(new) and not is_number(old) else ""
    return f"{naming.names[change.factor]} {old}{remark}"


def slip_advice(slip: Slip, naming: Naming, names: RunNames) -> str:
    """What to do about a wrong cell or a missing run. Runs that are done stay in the analysis as they were made."""
    first = slip.repairs[0]
    if first.missing is not None:
        return "If that run was dropped or failed, make it now."
    return (
        f"Compare the sheet with your notes. {capitalised(_repair(first, naming, names))} mends a "
        "typing error; but if the run really had that wrong setting, analyse it as it was, or make it again."
    )


def _is_swap(repair: Repair) -> bool:
    if len(repair.changes) != 2:
        return False
    one, two = repair.changes
    return (one.factor, one.old, one.new) == (two.factor, two.new, two.old)


def _repair(repair: Repair, naming: Naming, names: RunNames) -> str:
    """A repair in words, such as "swapping Coolant in runs 4 and 5"."""
    if repair.extra is not None:
        return f"leaving out {names.of(repair.extra)}"
    if repair.missing is not None:
        return f"adding {naming.cell(tuple(enumerate(repair.missing)))}"
    if _is_swap(repair):
        one, two = repair.changes
        return f"swapping {naming.names[one.factor]} in {names.of(one.run, two.run)}"
    cells = [
        f"{naming.names[own.factor]} to {naming.values[own.factor][own.new]} in {names.of(own.run)}"
        for own in repair.changes
    ]
    return f"setting {listed(cells)}"
