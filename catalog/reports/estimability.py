"""In words: what an array's strength lets one estimate, and what its blocks take from that."""

from collections.abc import Sequence
from math import sqrt

from catalog.answers.evidence import BlockLoss
from catalog.arrays.models import Model, Pair
from catalog.arrays.types import Levels
from catalog.reports.phrases import counted, joined, listed, numeral


def verdict(strength: int, factors: int) -> str:
    kind = "an orthogonal array" if strength >= min(2, factors) else "not an orthogonal array"
    return f"{kind}, strength {strength}"


def resolution_words(strength: int, factors: int, generalized: float | None) -> str:
    if strength == factors:
        return "full factorial"
    words = f"resolution {numeral(strength + 1)}"
    if generalized and generalized > strength + 1:
        words += f" (generalized {generalized:.2f})"
    return words


def residual_words(
    levels: Levels, runs: int, blocks: int = 1, interactions: Sequence[Pair] = (), lost: int = 0
) -> str:
    """The degrees of freedom left for error by the model of main effects and these interactions,
    and by the blocks if there are several. The model has `lost` some to rules."""
    left = max(0, runs + lost - Model(levels, tuple(interactions)).parameters - (blocks - 1))
    after = []
    if interactions:
        after.append(counted(len(interactions), "interaction"))
    if blocks > 1:
        after.append(f"{blocks} blocks")
    words = f"{counted(left, 'residual degree')} of freedom"
    return f"{words} after {listed(after)}" if after else words


def estimable(
    strength: int, names: Sequence[str], generalized: float | None, loss: BlockLoss | None = None
) -> str:
    """What an array of this strength lets one estimate, and what its blocks take from that."""
    plain = _without_blocks(strength, len(names), generalized)
    if loss is None:
        return plain
    # The plain words promise the effects up to some order. Blocks may take from just those.
    if strength == len(names):
        promised, effects = strength, "effects"
    elif strength >= 4:
        promised, effects = 2, "main effects or two-factor interactions"
    else:
        promised, effects = (1 if strength >= 2 else 0), "main effects"
    if loss.order is not None and loss.order <= promised:
        plain = f"No two {effects} are aliased with each other."
    return f"{plain} {taken(loss, names)}"


def taken(loss: BlockLoss, names: Sequence[str]) -> str:
    """Which effects the blocks are confounded with."""
    if loss.order is None:
        return f"The {loss.blocks} blocks take nothing from any effect."
    kind = {1: "main effects", 2: "two-factor interactions"}.get(loss.order)
    kind = kind or f"interactions of {loss.order} factors"
    named = [
        " × ".join(names[f] for f in factors)
        + ("" if share >= 1 else f" ({float(100 * share):.3g}% of it)")
        for factors, share in loss.effects
    ]
    if named and loss.more:
        named.append("others")
    which = f": {listed(named)}" if named else ""
    return joined(
        f"The {loss.blocks} blocks take {counted(loss.blocks - 1, 'degree')} of freedom, and are "
        f"confounded with {kind}{which}.",
        "Higher interactions may be too." if loss.order < len(names) else None,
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
