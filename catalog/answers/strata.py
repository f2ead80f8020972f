"""The evidence about a split plot's two strata, between and within whole plots: the degrees of
freedom for error, the balance and the D-efficiency.
"""

from dataclasses import replace

import numpy as np

from catalog.answers.evidence import Strata
from catalog.answers.findings import Finding
from catalog.answers.sheet_runs import sheet_runs
from catalog.arrays.models import is_balanced
from catalog.arrays.strata import error_freedom, strata_efficiency


def with_strata(finding: Finding) -> Finding:
    """The finding with the evidence about its whole plots, if it has any."""
    plots, model, rows = finding.whole_plots, finding.model, finding.array.rows
    if plots is None:
        return finding
    sheet, hard = sheet_runs(finding), finding.layout.hard
    assert sheet.whole_plots is not None
    freedom = error_freedom(model.contrasts(sheet.levels), sheet.whole_plots, sheet.blocks)
    sizes = np.bincount(sheet.whole_plots)
    levels, beside = (*model.levels, int(plots.max()) + 1), np.column_stack([rows, plots])
    easy = [f for f in range(len(model.levels)) if f not in hard]
    strata = Strata(
        hard=hard,
        plots=len(sizes),
        sizes=(int(sizes.min()), int(sizes.max())),
        between=freedom.between,
        within=freedom.within,
        untested=() if freedom.between else hard,
        unbalanced=tuple(f for f in easy if not is_balanced(levels, beside, (f, len(levels) - 1))),
        d_efficiency=None if model.quadratic else strata_efficiency(model, rows, plots, hard),
    )
    return replace(finding, evidence=(*finding.evidence, strata))
