"""The sentences on what an array holds of the region."""

from catalog.answers import evidence as kinds
from catalog.reports.claims.conditions import NAMES_SHOWN
from catalog.reports.phrases import Naming, listed, shortened


def sentence(item: kinds.Evidence, naming: Naming) -> str | None:
    match item:
        case kinds.Included(runs, is_free):
            cells = shortened([f"({naming.cell(run)})" for run in runs], NAMES_SHOWN)
            held = f"It includes the {'runs' if runs[1:] else 'run'} {cells}"
            if is_free:
                return f"{held}, which costs nothing."
            return f"{held}. Without --include, there may be a smaller or better array."
        case kinds.PairCoverage(covered, allowed) if covered == allowed:
            return f"It covers all {allowed:,} allowed pairs of levels."
        case kinds.PairCoverage(covered, allowed, False):
            return f"It covers {covered:,} of at most {allowed:,} allowed pairs of levels."
        case kinds.PairCoverage(covered, allowed, True, missing):
            cells = listed(list(map(naming.cell, missing)), "or")
            more = ", for example" if allowed - covered > len(missing) else ""
            return (
                f"It covers {covered:,} of the {allowed:,} allowed pairs of levels: no run has "
                f"{cells}{more}."
            )
    return None
