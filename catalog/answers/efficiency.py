"""The evidence of how well some runs estimate a model."""

from dataclasses import replace

import numpy as np

from catalog.answers.evidence import Efficiency, PolynomialEfficiency
from catalog.arrays.approximate import approximate_optimum
from catalog.arrays.models import Model, is_balanced
from catalog.arrays.types import Gwlp, Ints


def is_orthogonal_by_strength(model: Model, pattern: Gwlp) -> bool:
    """Whether every array with this GWLP has the model's terms orthogonal.

    Strength 2 does that for main effects, and strength 4 for two-factor interactions too.
    """
    strength = 4 if model.interactions else 2
    return not model.quadratic and not any(pattern[:strength])


def efficiency_in_blocks(model: Model, rows: Ints, blocks: Ints) -> float:
    """The D-efficiency that is left for the model once an effect is fitted for each block.

    The determinant for the model and the blocks together is that of the blocks alone, times the
    one that is wanted.
    """
    count = int(blocks.max()) + 1
    if count == 1:
        return model.efficiency(rows)
    both = model.with_blocks(count)
    together = both.efficiency(np.column_stack([rows, blocks]))
    alone = Model((count,)).efficiency(blocks[:, None])
    power = 1 / model.rank
    return float(together ** (both.rank * power) / alone ** (count * power))


def efficiency_evidence(
    model: Model, rows: Ints, pattern: Gwlp, with_blocks: float | None = None
) -> Efficiency:
    """The D-efficiency of runs with this GWLP, and where it is lost if it is below 1."""
    if model.quadratic:
        return _polynomial_efficiency(model, rows, with_blocks)
    efficiency = 1.0 if is_orthogonal_by_strength(model, pattern) else model.efficiency(rows)
    if efficiency == 1:
        return Efficiency(model.interactions, efficiency, with_blocks, (), (), 0.0)
    factors = range(len(model.levels))
    unbalanced = tuple(f for f in factors if not is_balanced(model.levels, rows, [f]))
    # Where the model cannot be estimated, its terms have no correlations to speak of.
    worst = model.most_correlated(rows) if efficiency else None
    terms, correlation = (worst[:2], worst[2]) if worst else ((), 0.0)
    return Efficiency(
        model.interactions, efficiency, with_blocks, unbalanced, terms, correlation, model.left_out
    )


def _polynomial_efficiency(model: Model, rows: Ints, with_blocks: float | None) -> Efficiency:
    """Balance is no aim for a quadratic model, so no factor is called unbalanced."""
    efficiency = model.efficiency(rows)
    worst = model.most_correlated(rows) if efficiency else None
    # Finished runs may lie where no new one can, and then pass the best design of the region.
    region = replace(model, forbidden=()) if model.breaches(rows).any() else model
    return PolynomialEfficiency(
        interactions=model.interactions,
        d_efficiency=efficiency,
        with_blocks=with_blocks,
        unbalanced=(),
        correlated=worst[:2] if worst else (),
        correlation=worst[2] if worst else 0.0,
        left_out=model.left_out,
        ordered=model.ordered,
        squares=model.squared,
        parameters=model.rank,
        optimum=approximate_optimum(region) if efficiency and model.squared else None,
    )
