"""Rules and runs to include for a design of a fixed pattern, such as a composite one.

They are read against the design's own values, so a range holds for the axial runs too.
"""

from dataclasses import replace

import numpy as np

from catalog.answers.evidence import Included
from catalog.answers.region.inclusion import relabelled
from catalog.answers.surfaces.findings import constructed_finding
from catalog.arrays.types import Ints
from catalog.experiments.options import Options
from catalog.experiments.region.checks import first_breach, readings
from catalog.experiments.region.including import included_runs
from catalog.experiments.region.rules import Rules, read_rules
from catalog.experiments.surfaces.standard import Built
from catalog.runtime.clock import NEVER
from catalog.runtime.errors import BadInput
from catalog.runtime.work import Allowance

_RELABELLING = 0.5


def within_region(built: Built, options: Options) -> Built:
    """Apply the rules and the runs to include to a composite or definitive screening design.

    Its columns are permuted or mirrored so that it holds the runs to include. It is refused if that
    fails, or if a run breaks a rule.
    """
    if not options.forbid and not options.include:
        return built
    (finding,), rules = built.outcome.findings, read_rules(built.naming, options.forbid)
    model = replace(finding.model, forbidden=rules.forbidden)
    included, notes = included_runs(model, rules, options.include)
    if included:
        work = Allowance(_RELABELLING, NEVER)
        rows, _ = relabelled(model, finding.array.rows, included, (), work)
        if rows is None:
            raise BadInput(
                f"{_flag(options)} gives a fixed pattern of runs, which was not found to hold those "
                "of --include: --quadratic in its place does"
            )
        finding = constructed_finding(finding.model, rows, finding.layout, finding.blocks)
        finding = replace(finding, evidence=(*finding.evidence, Included(included, True)))
    centres = [run for run in finding.layout.centre_runs if not any(np.mod(run, 1))]
    check_pattern(np.vstack([finding.array.rows, *centres]).astype(np.int64), rules, options)
    outcome = built.outcome._replace(findings=[finding])
    return built._replace(outcome=outcome, notes=[*built.notes, *readings(rules), *notes])


def check_pattern(rows: Ints, rules: Rules, options: Options) -> None:
    if breach := first_breach(rules, rows):
        nearer = ", and a smaller --axial may" if options.axial is not None else ""
        raise BadInput(
            f"{_flag(options)} gives a fixed pattern of runs, which cannot avoid combinations, and "
            f"{breach}: --quadratic in its place does{nearer}"
        )


def _flag(options: Options) -> str:
    return "--definitive" if options.definitive else "--composite"
