"""In words: what rules take out of a model."""

from collections.abc import Iterator

import numpy as np

from catalog.arrays.models import LeftOut, Model, margin_counts
from catalog.arrays.types import Ints
from catalog.bounds.estimable import EstimablePart
from catalog.reports.phrases import Naming, listed, shortened

_TERMS_SHOWN = 8


def left_out_words(model: Model, naming: Naming) -> str:
    """What is left out of the model in words, such as "A × B and a part of Tile"."""
    names = [
        naming.term(own.term)
        if own.freedom == model.freedom(own.term)
        else f"a part of {naming.term(own.term)}"
        for own in model.left_out
    ]
    return shortened(names, _TERMS_SHOWN)


def left_out_notes(model: Model, part: EstimablePart, naming: Naming) -> Iterator[str]:
    """For each term that loses something: why, and how much."""
    for own in part.left_out[:_TERMS_SHOWN]:
        name, freedom = naming.term(own.term), model.freedom(own.term)
        lost = name
        if own.freedom < freedom:
            lost = f"{own.freedom} of the {freedom} degrees of freedom of {name}"
        yield (
            f"{_cause(model, own, part.runs, naming)}. So {lost} cannot be estimated, and "
            f"{'are' if 1 < own.freedom < freedom else 'is'} left out of the model."
        )
    if more := part.left_out[_TERMS_SHOWN:]:
        yield f"Likewise for {shortened([naming.term(own.term) for own in more], 4 * _TERMS_SHOWN)}."


def _cause(model: Model, lost: LeftOut, runs: Ints, naming: Naming) -> str:
    """Why the rules keep a term from being estimated, in words.

    `runs` is a sample of allowed runs that estimates all that any allowed runs can.
    """
    if len(set(lost.term)) == 2:
        empty = np.argwhere(margin_counts(model.levels, runs, lost.term) == 0).tolist()
        if empty and not model.polynomial:
            cell = tuple(zip(lost.term, empty[0], strict=True))
            return f"The rules leave no run with {naming.cell(cell)}"
    factor = lost.term[0]
    for other in (term[0] for term in lost.tied if len(term) == 1 == len(lost.term)):
        together = margin_counts(model.levels, runs, (factor, other)) > 0
        for level, partners in enumerate(together):
            if partners.any() and together[:, partners].sum() == partners.sum():
                values = [naming.values[other][own] for own in np.flatnonzero(partners).tolist()]
                return (
                    f"By the rules, {naming.names[factor]} is {naming.values[factor][level]} "
                    f"exactly when {naming.names[other]} is {listed(values, 'or')}"
                )
    tied = shortened(list(map(naming.term, lost.tied)), _TERMS_SHOWN) or "the mean"
    return f"The rules tie {naming.term(lost.term)} to {tied}"
