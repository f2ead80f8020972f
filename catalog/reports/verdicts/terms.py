"""A model's terms and an effect's size, in the words of a verdict."""

from collections.abc import Sequence

from catalog.arrays.models import Factors
from catalog.reports.phrases import Naming, listed

TERMS_NAMED = 4


def is_square(term: Factors) -> bool:
    return term[1:] == term[:1]


def _is_interaction(term: Factors) -> bool:
    return len(term) > 1 and not is_square(term)


def _partners(term: Factors, naming: Naming) -> str:
    first, *others = (naming.names[factor] for factor in term)
    return f"{first} with {listed(others)}"


def plain_term(term: Factors, naming: Naming) -> str:
    """A factor's name, or a square or an interaction in words."""
    if is_square(term):
        return f"the curvature of {naming.names[term[0]]}"
    return f"the interaction of {_partners(term, naming)}" if term[1:] else naming.names[term[0]]


def as_effect(term: Factors, naming: Naming) -> str:
    return plain_term(term, naming) if term[1:] else f"the effect of {naming.names[term[0]]}"


def named_terms(terms: Sequence[Factors], naming: Naming) -> str:
    """The first few terms in words, and how many more there are.

    >>> naming = Naming.default((2, 2, 2))
    >>> named_terms([(0,), (1, 1)], naming), named_terms([(0, 1), (0, 2)], naming)
    ('A and the curvature of B', 'the interactions of A with B and A with C')
    """
    if terms and all(map(is_square, terms)):
        return f"the curvature of {named_terms([term[:1] for term in terms], naming)}"
    are_interactions = len(terms) > 1 and all(map(_is_interaction, terms))
    name = _partners if are_interactions else plain_term
    names = [name(term, naming) for term in terms[: TERMS_NAMED + 1]]
    if len(terms) > TERMS_NAMED + 1:
        names[TERMS_NAMED:] = [f"{len(terms) - TERMS_NAMED:,} more"]
    return f"the interactions of {listed(names)}" if are_interactions else listed(names)


def in_noise(signal: float) -> str:
    """An effect's size, such as "twice the noise"."""
    times = {1.0: "the size of", 2.0: "twice"}.get(signal, f"{signal:,g} times")
    return f"{times} the noise"
