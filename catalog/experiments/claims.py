"""Evidence in an engineer's words, for the command line and the site alike.

Nothing else writes a claim. A sentence states every condition that its evidence carries.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import partial
from math import comb, sqrt

from catalog.answers import evidence as kinds
from catalog.answers.demands import Demands
from catalog.answers.evidence import BlockLoss, Efficiency, Evidence
from catalog.arrays.levels import Family, Slice, format_levels
from catalog.arrays.models import Model, Pair
from catalog.arrays.pattern import format_gwlp
from catalog.arrays.types import Levels
from catalog.enumeration.packed import check_enumerable
from catalog.errors import OutOfReach
from catalog.experiments.phrases import (
    Naming,
    build_command,
    counted,
    large,
    listed,
    numeral,
    percent,
)

_ORDERS_SHOWN = 12
_NAMES_SHOWN = 8
OTHER_SIZES_TOO = "Each other size within the budget is ruled out too."
SMALLER_BLOCKS = "With --runs, fewer may do, in blocks that confound more."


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
    if naming:
        writers += [partial(write, naming=naming) for write in (_of_unmet, _of_model)]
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
            return f"It is the record for this size, found by {method}."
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


def _of_unmet(item: Evidence, naming: Naming) -> str | None:
    match item:
        case kinds.Unmet(demands, runs, divisor, least):
            needs = (
                f"a multiple of {large(divisor)}" if runs % divisor else f"at least {large(least)}"
            )
            return f"By counting: an {_demanded(demands, naming)} has {needs} runs."
        case kinds.LostCell(demands, cell):
            needs = f"Strength {demands.strength} needs"
            if demands.orthogonal:
                needs = f"To have {_terms(demands.interactions, naming)} all orthogonal takes"
            return f"{needs} runs with {naming.cell(cell)}, and all of those are forbidden."
        case kinds.EmptyFace(demands, factors):
            names = listed([naming.names[f] for f in factors])
            return (
                f"By a linear program, solved exactly: the allowed combinations of {names} make "
                f"no {_demanded(replace(demands, forbidden=()), naming)}."
            )
        case kinds.NoAssignment(demands, runs, designs):
            return (
                f"By complete enumeration: every way to assign the factors was tried in "
                f"{'the one design' if designs == 1 else f'all {designs:,} designs'} of {runs} "
                f"runs that could serve, and none gives an {_demanded(demands, naming)}."
            )
    return None


def _of_model(item: Evidence, naming: Naming) -> str | None:
    match item:
        case kinds.Efficiency():
            return _efficiency(item, naming)
        case kinds.BestForModel(demands, runs, added, proven):
            size = f"of {counted(added, 'run')} to add" if added else f"of {runs:,} runs"
            rivals = _demanded(demands, naming, size)
            if proven:
                return (
                    f"It is proven best for this model: no {rivals} is more efficient, or as "
                    "efficient with a better GWLP."
                )
            return f"No better {rivals} was found, but none is ruled out."
        case kinds.SmallestForModel(demands, runs, below):
            found = " found" * bool(below)
            text = f"{runs:,} runs is the smallest size{found} that has an {_demanded(demands, naming)}"
            return f"{text}; {below:,} is not ruled out." if below else f"{text}."
        case kinds.ChosenSize(runs, max_runs, share, reach, _):
            if max_runs:
                return f"Of the sizes tried within {max_runs:,} runs, {runs:,} gave the best array."
            if share == 1:
                return f"{runs:,} runs is the smallest of the sizes tried at which nothing is lost."
            return (
                f"{runs:,} runs is the smallest of the sizes tried that comes within "
                f"{1 - share:.0%} of the most efficient up to {reach:,} runs."
            )
    return None


def _terms(interactions: Sequence[Pair], naming: Naming, blocks: bool = False) -> str:
    named = list(map(naming.term, interactions[: _NAMES_SHOWN + 1]))
    if len(interactions) == comb(len(naming.names), 2) > 1:
        named = ["all two-factor interactions"]
    elif len(interactions) > _NAMES_SHOWN:
        named = [f"the {len(interactions)} chosen interactions"]
    return listed(["the main effects", *named, *["the blocks"] * blocks])


def _demanded(demands: Demands, naming: Naming, size: str = "") -> str:
    """Such as "orthogonal array of strength 2 that avoids the forbidden combinations"."""
    kind = {0: "array", 1: "array of strength 1"}.get(demands.strength)
    kind = kind or f"orthogonal array of strength {demands.strength}"
    size = size.replace("of", "and", 1) if demands.strength else size
    blocks = f"in {demands.blocks} equal blocks" * (demands.blocks > 1)
    if demands.block_strength:
        blocks += f", each of strength {demands.block_strength}"
    clauses = ["avoids the forbidden combinations"] * bool(demands.forbidden)
    terms = _terms(demands.interactions, naming, demands.blocks > 1)
    if demands.orthogonal and (demands.interactions or not demands.block_strength):
        clauses.append(f"keeps {terms} all orthogonal")
    elif demands.strength == 1 or (demands.strength and demands.interactions):
        clauses.append(f"can estimate {terms}")
    that = f"that {listed(clauses)}" * bool(clauses)
    return " ".join(filter(None, [kind, size, blocks, that]))


def _efficiency(item: Efficiency, naming: Naming) -> str:
    terms, blocks = _terms(item.interactions, naming), ""
    if item.with_blocks is not None and percent(item.with_blocks) != percent(item.d_efficiency):
        blocks = f" Allowing for the blocks, it is {percent(item.with_blocks)}."
    if item.d_efficiency == 1:
        return f"D-efficiency is 100%: {terms} are all orthogonal.{blocks}"
    text = f"D-efficiency is {percent(item.d_efficiency)} for {terms}, which can all be estimated."
    names = [naming.names[f] for f in item.unbalanced]
    if len(names) > 2 * _NAMES_SHOWN:
        names[_NAMES_SHOWN:] = [f"{len(names) - _NAMES_SHOWN} more"]
    balance = "Every factor is balanced."
    if names:
        verb = "is unbalanced: its" if len(names) == 1 else "are unbalanced: their"
        balance = f"{listed(names)} {verb} levels are not run equally often."
    pair = (
        "No two of them are correlated." if item.interactions else "No two factors are correlated."
    )
    if item.correlated:
        value = f"{item.correlation:.2f}" if item.correlation >= 0.005 else "less than 0.01"
        both = " with ".join(map(naming.term, item.correlated))
        pair = f"The most correlated pair is {both}, at {value}."
    return f"{text}{blocks} {balance} {pair}"


def wanted(family: Family, blocks: bool = False) -> str:
    return f"orthogonal array of {family}" + " that splits into blocks" * blocks


def wanted_for(levels: Levels, demands: Demands, naming: Naming) -> str:
    text = _demanded(demands, naming)
    if demands.strength:
        return text.replace(" of strength", f" of {format_levels(levels)} at strength", 1)
    return f"{text} for {_terms(demands.interactions, naming)}"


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
        return f"No other design meets the request, so {counted(given, 'design')} must do."
    return f"Only {counted(given, 'design')} could be given within the limits; there may be more."


def oversized(runs: int, least: int) -> str:
    return (
        f"The model needs only {least:,} runs: --nearly gives efficient arrays of fewer than "
        f"{runs:,} that are not quite orthogonal."
    )


def verdict(strength: int, factors: int) -> str:
    kind = "an orthogonal array" if strength >= min(2, factors) else "not an orthogonal array"
    return f"{kind}, strength {strength}"


def resolution_words(strength: int, factors: int, generalized: float | None) -> str:
    if strength == factors:
        return "full factorial"
    more = generalized and generalized > strength + 1
    return f"resolution {numeral(strength + 1)}" + (
        f" (generalized {generalized:.2f})" if more else ""
    )


def residual_words(
    levels: Levels, runs: int, blocks: int = 1, interactions: Sequence[Pair] = ()
) -> str:
    """For the model of main effects and these interactions, and of blocks if there are several."""
    left = max(0, runs - Model(levels, tuple(interactions)).parameters - (blocks - 1))
    after = [counted(len(interactions), "interaction")] * bool(interactions)
    after += [f"{blocks} blocks"] * (blocks > 1)
    return f"{counted(left, 'residual degree')} of freedom" + f" after {listed(after)}" * bool(
        after
    )


def estimable(
    strength: int, names: Sequence[str], generalized: float | None, loss: BlockLoss | None = None
) -> str:
    """What an array of this strength lets one estimate, and what its blocks take from that."""
    plain = _without_blocks(strength, len(names), generalized)
    if loss is None:
        return plain
    if loss.order is None:
        return f"{plain} {taken(loss, names)}"
    # Up to strength 3, the plain words are about main effects and what is aliased.
    promised = len(names) if strength == len(names) else 2 if strength >= 4 else int(strength >= 2)
    if loss.order > promised:
        return f"{plain} {taken(loss, names)}"
    clear = "No two effects are" if strength == len(names) else None
    clear = clear or f"No two main effects{' or two-factor interactions' * (promised == 2)} are"
    return f"{clear} aliased with each other. {taken(loss, names)}"


def taken(loss: BlockLoss, names: Sequence[str]) -> str:
    """What blocks take."""
    if loss.order is None:
        return f"The {loss.blocks} blocks take nothing from any effect."
    kind = {1: "main effects", 2: "two-factor interactions"}.get(loss.order)
    kind = kind or f"interactions of {loss.order} factors"
    named = [
        " × ".join(names[f] for f in factors) + ("" if share >= 1 else f" (by {share})")
        for factors, share in loss.effects
    ]
    which = f": {listed(named + ['others'] * loss.more)}" if named else ""
    higher = " Higher interactions may be too." * (loss.order < len(names))
    return (
        f"The {loss.blocks} blocks take {counted(loss.blocks - 1, 'degree')} of freedom, and are "
        f"confounded with {kind}{which}.{higher}"
    )


def _without_blocks(strength: int, factors: int, generalized: float | None) -> str:
    if strength == factors:
        return "Every main effect and every interaction can be estimated, each on its own."
    if strength == 0:
        return "Some factor does not show its levels equally often."
    if strength == 1:
        return "Each factor is balanced, but some main effects are aliased with each other."
    if strength >= 4:
        return "All main effects and two-factor interactions can be estimated, each on its own."
    if strength == 3:
        return (
            "Main effects are clear of each other and of two-factor interactions. "
            f"Some two-factor interactions are {_degree(generalized, 4)} with each other."
        )
    return (
        "Main effects can be estimated independently of each other. "
        f"Some are {_degree(generalized, 3)} with two-factor interactions."
    )


def _degree(generalized: float | None, resolution: int) -> str:
    if generalized is None:
        return "aliased"
    correlation = resolution + 1 - generalized
    if correlation > sqrt(1 - 1e-9):
        return "fully aliased"
    return f"partly aliased (correlation up to {correlation:.2f})"
