"""`run_sheet`: a design's runs, ready to be carried out."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from catalog.answers.sheet_runs import sheet_runs
from catalog.arrays.array import Array
from catalog.experiments.options import Responses, check_replicates
from catalog.experiments.ordering import with_numbers_sorted
from catalog.experiments.region.checks import first_breach
from catalog.experiments.region.including import rules_and_runs
from catalog.experiments.region.rules import read_rules
from catalog.experiments.responses import response_names
from catalog.formats.factors.checks import check_factors
from catalog.formats.factors.factor_file import Factors, Rule, rules_with
from catalog.reports.design import Design
from catalog.reports.phrases import Naming
from catalog.reports.run_sheet import RunSheet, lay_out
from catalog.runtime.arguments import public
from catalog.runtime.errors import BadInput

MAX_SHEET_RUNS = 100_000
MAX_SHEET_CELLS = 2_000_000


def check_sheet_size(replicates: int, runs: int, factors: int) -> None:
    total = replicates * runs
    if total > MAX_SHEET_RUNS or total * factors > MAX_SHEET_CELLS:
        cause = "too many replicates" if replicates > 1 else "too many runs"
        raise BadInput(
            f"{cause}: a run sheet holds up to {MAX_SHEET_RUNS:,} runs and "
            f"{MAX_SHEET_CELLS:,} values"
        )


@public
def run_sheet(
    design: Design,
    factors: Mapping[str, Sequence[object]] | None = None,
    *,
    seed: int | None = None,
    randomise: bool = True,
    replicates: int = 1,
    responses: Responses = None,
) -> RunSheet:
    """The design's runs, ready to be carried out.

    `factors` maps each name to its level values, in the order of the design's columns; without
    it they are those given to `best`, or A, B, C with levels 1, 2, 3. The names that `best` was
    given keep their columns, in any order. With no `seed`, one is drawn
    and reported. A design with blocks is randomised within each block, and each replicate has
    blocks of its own. If `best` was given `replicates`, the sheet has those, in its `block_count`.
    `responses` names the empty columns; without it they are those given to `best`, or `response`.
    """
    if not isinstance(design, Design):
        raise BadInput(
            "run_sheet takes one design, such as answer.designs[0]; an augmentation has a run_sheet method"
        )
    check_replicates(replicates)
    seed = design._reported_seed if seed is None else seed
    finding = design._finding
    layout = finding.layout
    if replicates == 1:
        replicates = layout.replicates
    elif layout.block_count and layout.replicates not in (1, replicates):
        raise BadInput(
            f"the design's {layout.block_count} blocks are for {layout.replicates} replicates"
        )
    check_sheet_size(replicates, design.runs, len(design.levels))
    if factors is None:
        factors = dict(zip(*design._naming, strict=True))
    named = _in_its_order(design, check_factors(factors.items()))
    if tuple(map(len, named.values())) != design.levels:
        counts = ", ".join(map(str, design.levels))
        raise BadInput(f"the factors must have {counts} levels, in that order")
    naming = Naming(list(named), list(named.values()))
    naming = with_numbers_sorted(naming, finding.model.ordered)
    _check_rules(design, naming, rules_with(factors))
    finding = replace(finding, array=Array(design.levels, design.array))
    if responses is None and design._request:
        responses = design._request.responses
    names = response_names(responses, naming.names)
    return lay_out(sheet_runs(finding, replicates), naming, seed, randomise, responses=names)


def _in_its_order(design: Design, named: Factors) -> Factors:
    """If these are the names that the design was made for, give each its own column again, and
    likewise each value its level. Rules, interactions and whole plots belong to those places.
    """
    own = dict(zip(*design._naming, strict=True))
    if design._naming == Naming.default(design.levels) or own.keys() != named.keys():
        return named
    is_tied = {f for cell in design._finding.model.forbidden for f, _ in cell}
    return {
        name: list(values) if f in is_tied and set(values) == set(named[name]) else named[name]
        for f, (name, values) in enumerate(own.items())
    }


def _check_rules(design: Design, naming: Naming, in_file: Sequence[Rule]) -> None:
    """Refuse factors from a file whose rules the design breaks, as one made without them may."""
    rules = read_rules(naming, rules_and_runs(in_file)[0])
    if breach := first_breach(rules, design.array):
        raise BadInput(f"{breach}: give these factors to `best`, which obeys their rules")
