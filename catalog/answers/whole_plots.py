"""The last steps for a chosen split plot: regrouping its runs into whole plots, and sorting them."""

import numpy as np

from catalog.answers.candidate import Candidate
from catalog.answers.inquiry import Inquiry
from catalog.arrays.array import Array
from catalog.arrays.strata import first_runs
from catalog.arrays.types import Ints
from catalog.runtime.work import Allowance
from catalog.search.plots.cutting import in_plots


def arranged(inquiry: Inquiry, candidate: Candidate, work: Allowance) -> tuple[Candidate, Ints]:
    """The candidate with its runs in standard order, and each run's whole plot.

    The score does not say which interactions outside the model the plots confound. So the runs
    are dealt into plots once more, and that is kept unless it costs efficiency.
    """
    goal, array = inquiry.goal, candidate.array
    hard, plots, rows = goal.demands.hard, goal.plots, candidate.array.rows
    if candidate.blocks is None and not goal.runs % goal.demands.whole_plots:
        dealt = in_plots(array, hard, plots, goal.model.interactions, work, inquiry.means.seed)
        if inquiry.measures.efficiency(dealt) >= inquiry.measures.efficiency(rows):
            rows = dealt
    blocks = np.zeros_like(plots) if candidate.blocks is None else candidate.blocks
    firsts = first_runs(plots)
    plots = np.argsort(np.lexsort((*rows[firsts][:, hard].T[::-1], blocks[firsts])))[plots]
    order = np.lexsort((*rows.T[::-1], plots))
    in_order = candidate._replace(
        array=Array(array.levels, rows[order]),
        blocks=None if candidate.blocks is None else blocks[order],
    )
    return in_order, plots[order]
