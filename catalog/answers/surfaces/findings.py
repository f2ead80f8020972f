"""Findings for a quadratic model, and those of designs that are put together and not searched for."""

from dataclasses import replace
from fractions import Fraction

import numpy as np

from catalog.answers.efficiency import efficiency_evidence, efficiency_in_blocks
from catalog.answers.evidence import BlockLoss, Composite, Evidence, PolynomialEfficiency, Split
from catalog.answers.findings import Finding
from catalog.answers.request import Layout
from catalog.answers.sheet_runs import SheetRuns, sheet_runs
from catalog.answers.surfaces.judging import estimability, standard_design
from catalog.arrays.array import Array
from catalog.arrays.models import Model
from catalog.arrays.pattern import gwlp
from catalog.arrays.types import Ints

_TERMS_NAMED = 10


def as_surface(finding: Finding) -> Finding:
    """A finding for a quadratic model with the name of its design, and with what its blocks take
    from that model's terms. Other findings stay as they are."""
    model, rows = finding.model, finding.array.rows
    if not model.quadratic:
        return finding
    design = standard_design(model, rows)
    evidence: list[Evidence] = [design] if design else []
    for item in finding.evidence:
        if isinstance(item, PolynomialEfficiency) and _leaves_the_cube(design, model):
            # The best design would run the corners of a box that this one is meant to stay out of.
            evidence.append(replace(item, optimum=None))
        elif not isinstance(item, BlockLoss | Split):
            evidence.append(item)
    if finding.blocks is not None:
        evidence.append(_block_loss(model, sheet_runs(finding)))
    return replace(finding, evidence=tuple(evidence))


def _leaves_the_cube(design: Evidence | None, model: Model) -> bool:
    return isinstance(design, Composite) and any(model.levels[f] > 3 for f in model.curved)


def _block_loss(model: Model, sheet: SheetRuns) -> BlockLoss:
    """The confounding of a quadratic model's terms with the blocks, on the whole sheet.

    A term's share is the part of its sum of squares that lies between blocks, rounded to 1/100.
    """
    assert sheet.blocks is not None
    _, blocks, sizes = np.unique(sheet.blocks, return_inverse=True, return_counts=True)
    matrix = model.contrasts(sheet.levels)[:, 1:]
    matrix -= matrix.mean(axis=0)
    sums = np.zeros((len(sizes), matrix.shape[1]))
    np.add.at(sums, blocks, matrix)
    starts = np.cumsum([0, *map(model.freedom, model.terms)])[:-1]
    between = np.add.reduceat((np.square(sums) / sizes[:, None]).sum(axis=0), starts)
    whole = np.add.reduceat(np.square(matrix).sum(axis=0), starts)
    hundredths = np.round(100 * between / np.maximum(whole, 1e-9)).astype(int).tolist()
    taken = [(term, own) for term, own in zip(model.terms, hundredths, strict=True) if own]
    order = min((len(term) for term, _ in taken), default=None)
    effects = [(term, Fraction(own, 100)) for term, own in taken if len(term) == order]
    return BlockLoss(len(sizes), order, tuple(effects[:_TERMS_NAMED]), len(effects) > _TERMS_NAMED)


def constructed_finding(model: Model, rows: Ints, layout: Layout, blocks: Ints | None) -> Finding:
    """The finding for these runs, with their `blocks` (replicates × runs). Nothing is proven of it."""
    array = Array(model.levels, rows)
    pattern, with_blocks, every, all_blocks = gwlp(array), None, rows, None
    if blocks is not None:
        every, all_blocks = np.tile(rows, (len(blocks), 1)), blocks.ravel()
        with_blocks = efficiency_in_blocks(model, every, all_blocks)
    measured = efficiency_evidence(model, rows, pattern, with_blocks)
    evidence: tuple[Evidence, ...] = (measured,)
    if model.quadratic:
        evidence = (estimability(model, every, all_blocks), measured)
    finding = Finding(
        array=array,
        gwlp=pattern,
        model=model,
        evidence=evidence,
        proven=False,
        proven_orders=0,
        layout=layout,
        blocks=blocks,
        d_efficiency=measured.d_efficiency,
    )
    return as_surface(finding)
