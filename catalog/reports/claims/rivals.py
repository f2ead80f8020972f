"""The verdict's last sentence: whether anything better exists, in plain words.

"Better" means by the criterion of the request, at one run size. The claim in full, with all its
conditions, is in the reason.
"""

from collections.abc import Sequence

from catalog.answers import evidence as kinds
from catalog.answers.evidence import Evidence, among
from catalog.answers.findings import Finding
from catalog.reports.phrases import capitalised, chance, counted


def whether_better_exists(
    finding: Finding, size_evidence: Sequence[Evidence], is_fit: bool = True, is_given: bool = False
) -> str | None:
    """The sentence on whether a better array, or a better size, exists.

    Unless the array `is_fit` to estimate the model, there is one only if a better array is known.
    For an array that `is_given` by the user, no nearly orthogonal rival is sought.
    """
    if not is_fit and not among(finding.evidence, kinds.Beaten):
        return None
    words = _at_its_size(finding, is_given)
    if blocks_spare_interactions(size_evidence) and not finding.proven:
        words = f"with blocks that hide no interaction of two factors, {words}"
    if size := _about_the_size(size_evidence):
        words += f"; {size}"
    return f"{capitalised(words)}."


def blocks_spare_interactions(size_evidence: Sequence[Evidence]) -> bool:
    """Whether the size was chosen so that the blocks are clear of all two-factor interactions."""
    smallest = among(size_evidence, kinds.SmallestForModel)
    return smallest is not None and smallest.demands.block_strength > 1


def _at_its_size(finding: Finding, is_given: bool) -> str:
    evidence, layout = finding.evidence, finding.layout
    runs = counted(finding.array.runs, "run")
    if layout.replicates > 1:
        runs += " for one replicate"
    elif layout.centre_runs:
        runs += " (not counting the centre points)"
    ranked, for_model = among(evidence, kinds.Ranked), among(evidence, kinds.BestForModel)
    addition = among(evidence, kinds.Addition)
    for_order = among(evidence, kinds.LeastBeta)
    rivals = for_order or for_model
    is_outranked = ranked and not ranked.tied and not rivals
    if among(evidence, kinds.BestThatSplits):
        return f"another choice of {runs} separates the effects better, but does not split into such blocks"
    if among(evidence, kinds.Beaten) or among(evidence, kinds.SmallerBeta) or is_outranked:
        if layout.hard:
            return f"another choice of {runs} separates the effects better, but may not fit into such whole plots"
        if finding.model.forbidden and not is_outranked:
            return (
                f"another choice of {runs} separates the effects better, but may break your rules"
            )
        if (finding.blocks is not None or finding.model.interactions) and not is_outranked:
            needs = "these blocks" if finding.blocks is not None else "the interactions asked for"
            return (
                f"another choice of {runs} separates the effects better, but may not suit {needs}"
            )
        return f"a better choice of {runs} exists, which separates the effects better"
    if rivals and finding.whole_plots is not None and not rivals.added:
        runs += f" in {counted(int(finding.whole_plots.max()) + 1, 'whole plot')}"
    if rivals and rivals.added:
        runs = f"{counted(rivals.added, 'run')} to add"
    if rivals and rivals.proven:
        return f"no better choice of {runs} meets your request (proven)"
    if rivals:
        return f"no better choice of {runs} was found, but one may exist"
    if finding.model.quadratic:
        return f"it was not compared with other choices of {runs}, so a better one may exist"
    if addition and finding.proven:
        return f"no other fully balanced set of {counted(addition.runs, 'run')} is better to add (proven)"
    if addition or among(evidence, kinds.ReplicatedAddition):
        return "better runs to add may exist"
    if not finding.proven and is_given and finding.strength < 2:
        return f"it was not compared with other unbalanced choices of {runs}, so a better one may well exist"
    if not finding.proven:
        return f"no better choice of {runs} was found, but one may exist"
    efficiency = among(evidence, kinds.Efficiency)
    if efficiency and efficiency.d_efficiency < 1:
        return f"another choice of {runs} may suit this model better"
    aside = "" if finding.blocks is None else "apart from the split into blocks, "
    if (strata := among(evidence, kinds.Strata)) and strata.d_efficiency != 1:
        aside = "apart from the split into whole plots, "
    if not any(finding.gwlp):
        return f"{aside}no better choice of {runs} exists (proven)"
    return f"{aside}no other choice of {runs} separates the effects better (proven)"


def _about_the_size(evidence: Sequence[Evidence]) -> str | None:
    if powered := among(evidence, kinds.Powered):
        return f"it is the smallest experiment found that reaches the {chance(powered.power)} that you ask for"
    smallest = among(evidence, kinds.Smallest)
    if smallest and smallest.strength == 2 and not smallest.blocks:
        return "no fully balanced plan (orthogonal array) has fewer runs"
    if smallest:
        return "no plan of fewer runs meets your request"
    if open_below := among(evidence, kinds.OpenBelow):
        return f"a plan of only {open_below.below:,} runs is not ruled out"
    return None
