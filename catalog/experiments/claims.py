"""Evidence in an engineer's words, for the command line and the site alike.

Only this module and `model_claims` write a claim of proof. A sentence states every condition that
its evidence carries.
"""

from collections.abc import Callable, Iterable
from functools import partial

from catalog.answers import evidence as kinds
from catalog.answers.evidence import Evidence
from catalog.arrays.levels import Family, Slice, format_levels
from catalog.arrays.pattern import format_gwlp
from catalog.enumeration.packed import check_enumerable
from catalog.experiments.model_claims import of_model, of_unmet
from catalog.experiments.phrases import (
    Naming,
    build_command,
    counted,
    large,
    listed,
)
from catalog.runtime.errors import OutOfReach

_ORDERS_SHOWN = 12
OTHER_SIZES_TOO = "Each other size within the budget is ruled out too."
SMALLER_BLOCKS = "A smaller run size may do if you ask for it, in blocks that confound more."


def sentences(evidence: Iterable[Evidence], naming: Naming | None = None) -> str:
    """Bounds that only support another claim have no sentence of their own.

    Evidence about a model names factors, and needs the `naming`.
    """
    writers: list[Callable[[Evidence], str | None]] = [
        _of_absence,
        _of_origin,
        _of_standing,
        _of_unions,
        _of_size,
    ]
    evidence = tuple(evidence)
    if any(isinstance(item, kinds.Unbeatable) for item in evidence):
        # How this program came by a proven record is of no use to the reader.
        evidence = [own for own in evidence if not isinstance(own, kinds.Recorded) or own.origin]
    if naming:
        writers += [partial(write, naming=naming) for write in (of_unmet, of_model)]
    return " ".join(text for item in evidence for write in writers if (text := write(item)))


def _of_absence(item: Evidence) -> str | None:
    match item:
        case kinds.Divisibility(strength, runs, divisor):
            return (
                f"By divisibility: for strength {strength} the run size must be a multiple of "
                f"{large(divisor)}, and {runs} is not."
            )
        case kinds.Multiples(strength, divisor):
            return f"By divisibility: for strength {strength} the run size must be a multiple of {large(divisor)}."
        case kinds.RaoBound(strength, _, least):
            return f"By Rao's bound: strength {strength} needs at least {large(least)} runs."
        case kinds.EmptySlice(_, strength, runs, False):
            return f"By complete enumeration: no design of {runs} runs has strength {strength}."
        case kinds.EmptySlice(levels, strength, runs, True):
            return (
                f"By complete enumeration of a part of the factors: even {format_levels(levels)} "
                f"has no array of strength {strength} in {runs} runs."
            )
        case kinds.Infeasible(strength, runs, order):
            return (
                f"By Delsarte's linear program, checked exactly: in {runs} runs A{order} cannot be "
                f"0, as strength {strength} requires."
            )
        case kinds.NoBlockSizes(strength, runs):
            return (
                f"Each block must have strength {strength}, and no two run sizes that allow that "
                f"add up to {runs}."
            )
        case kinds.NoSplit(levels, strength, runs):
            return (
                f"By complete enumeration: no array of {Slice(levels, strength, runs)} splits "
                f"into arrays of strength {strength}."
            )
    return None


def _of_origin(item: Evidence) -> str | None:
    match item:
        case kinds.FullFactorial(replicates):
            times = "" if replicates == 1 else f", run {replicates:,} times"
            return (
                f"It is the best: the full factorial{times}, in which no two effects are aliased."
            )
        case kinds.InPrefix(strength, rank, designs, tied, stored, bound, next_bound):
            within = f"A{strength + 1} is at most {bound}"
            if next_bound is not None:
                within = f"A{strength + 1} is {bound}, the least possible, and A{strength + 2} at most {next_bound}"
            place = "for the catalog" if stored else "just now"
            listing = (
                f"All designs of strength {strength} of this size in which {within} were enumerated "
                f"{place}: there {'is one' if designs == 1 else f'are {designs:,}'}."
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


def _of_standing(item: Evidence) -> str | None:
    match item:
        case kinds.Unbeatable(runs):
            return f"It is proven best: no array of {runs:,} runs has a better GWLP."
        case kinds.Gap(strength, order, value, bound) if order == strength + 1:
            gap = f"A{order} = {value} may not be the least possible (lower bound {bound})."
            return f"A{strength} = 0 is the least possible; {gap}" if strength > 2 else gap
        case kinds.Gap(strength, order):
            first = f"A{strength + 1}"
            least = f"{first} is" if order == strength + 2 else f"{first} to A{order - 1} are"
            return f"{least} the least possible; A{order} may not be."
        case kinds.Beaten(order, value, pattern, label, proven):
            name = "the full factorial" if not any(pattern) else None
            names = "".join(f", {text}" for text in (label, name) if text)
            rival = "The best of its size" if proven else "Another array of its size"
            more = ", ..." * (len(pattern) > _ORDERS_SHOWN)
            return (
                f"{rival}{names}{',' * bool(names)} would lower A{order} from {value} to "
                f"{pattern[order - 1]}; its GWLP is {format_gwlp(pattern[:_ORDERS_SHOWN])}{more}."
            )
        case kinds.Addition(strength, runs, True):
            return (
                f"It is proven best among all arrays of strength {strength} and {runs} runs to add."
            )
        case kinds.Addition(strength, runs, False):
            return (
                f"It is the best found among the arrays of strength {strength} and {runs} runs "
                "to add; not all could be tried in time."
            )
    return None


def _of_unions(item: Evidence) -> str | None:
    match item:
        case kinds.Union(strength, sizes):
            parts = "+".join(map(str, sizes))
            return f"It is a union of {parts} runs, each part {_array_of(strength)}."
        case kinds.Irreducible(strength):
            return (
                f"It is irreducible at strength {strength}: no part of it is {_array_of(strength)}."
            )
        case kinds.BestThatSplits(strength):
            return (
                f"Every better design of this size is irreducible at strength {strength}; this is "
                "the best that splits."
            )
        case kinds.Split(_, True):
            return "No other split of its runs into blocks of these sizes confounds less."
        case kinds.Split(_, False):
            return "Its split into blocks has the least confounding that was found."
    return None


def _array_of(strength: int) -> str:
    return (
        f"an orthogonal array of strength {strength}" if strength > 1 else "balanced (strength 1)"
    )


def _of_size(item: Evidence) -> str | None:
    match item:
        case kinds.Smallest(levels, strength, blocks, runs):
            what = wanted(Family(levels, strength), blocks)
            return f"{runs:,} runs is the smallest size that has an {what}."
        case kinds.OpenBelow(runs, below):
            return f"{runs:,} runs may not be the smallest size: {below:,} is not ruled out."
        case kinds.BestInBudget(strength, blocks, max_runs, runs, proven):
            found = "" if proven else " that was found"
            among = f"the arrays of strength {strength}" + " that split into blocks" * blocks
            return f"Within {max_runs} runs, {runs} runs give the best GWLP{found} among {among}."
    return None


def wanted(family: Family, blocks: bool = False) -> str:
    return f"orthogonal array of {family}" + " that splits into blocks" * blocks


def impossible(what: str, size: str, proof: str, nearest: list[int]) -> str:
    """`what` is from `wanted`, and `size` is such as "in 12 runs"."""
    text = (
        f"{size[0].upper()}{size[1:]} there is no {what}."
        if " that " in what
        else f"There is no {what} {size}."
    )
    text += f" {proof}"
    if nearest:
        text += f" The nearest that could work: {listed(list(map(str, nearest)), 'or')} runs."
    return text


def unknown(what: str, target: Slice, way_out: str, is_plain: bool = True) -> str:
    """A build settles only a request without a model."""
    text = f"No {what} was found in {target.runs:,} runs within the limits, and none is ruled out."
    text = f"{text} {way_out}".strip()
    if not is_plain:
        return text
    try:
        check_enumerable(target)
    except OutOfReach as error:
        return f"{text} No build can settle it, for {str(error).partition(': ')[2]}."
    return f"{text} A build would settle it, but may take very long: {build_command(target)}"


def way_out(least: int, blocks: bool = False) -> str:
    """For a size that is refused."""
    flags = "--nearly and --block-count in place of --blocks" if blocks else "--nearly"
    return (
        f"With {flags} you get the most efficient array, orthogonal or not, from {least:,} runs up."
    )


def fewer_designs(given: int, are_all: bool) -> str:
    if are_all:
        return f"No other design of this size meets the request, so {counted(given, 'design')} must do."
    return f"Only {counted(given, 'design')} could be given within the limits; there may be more."


def oversized(runs: int, least: int) -> str:
    return (
        f"The model needs only {least:,} runs: --nearly gives efficient arrays of fewer than "
        f"{runs:,} that are not quite orthogonal."
    )
