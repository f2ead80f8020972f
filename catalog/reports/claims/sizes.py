"""The sentences that say why an answer has its run size."""

from catalog.answers import evidence as kinds
from catalog.arrays.levels import Family
from catalog.reports.claims.conditions import demanded, orthogonal_array
from catalog.reports.phrases import Naming, chance, joined

_FEWER_PLOTS = (
    "It is chosen for few runs, not for few settings of the hard factors: to see what fewer "
    "settings would detect, give --runs and --whole-plots in place of --power."
)


def sentence(item: kinds.Evidence, naming: Naming) -> str | None:
    match item:
        case kinds.Smallest(levels, strength, blocks, runs):
            what = orthogonal_array(Family(levels, strength), blocks)
            return f"{runs:,} runs is the smallest size that has an {what}."
        case kinds.OpenBelow(runs, below):
            return f"{runs:,} runs may not be the smallest size: {below:,} is not ruled out."
        case kinds.BestInBudget(strength, blocks, max_runs, runs, proven, by_beta):
            pattern = "beta pattern" if by_beta else "GWLP"
            found = "" if proven else " that was found"
            among = f"the arrays of strength {strength}"
            if blocks:
                among += " that split into blocks"
            return (
                f"Within {max_runs} runs, {runs} runs give the best {pattern}{found} among {among}."
            )
        case kinds.SmallestForModel(demands, runs, below):
            what = demanded(demands, naming)
            if below is None:
                return f"{runs:,} runs is the smallest size that has an {what}."
            return (
                f"{runs:,} runs is the smallest size found that has an {what}; "
                f"{below:,} is not ruled out."
            )
        case kinds.Powered(power, signal, runs, replicates, plots):
            size = f"{runs:,} runs"
            if plots:
                size += f" in {plots:,} whole plots"
            if replicates > 1:
                size = f"{replicates:,} replicates of {size}"
            found = (
                f"The smallest experiment found in which every term with a test has a power of {chance(power)} "
                f"at a signal of {signal:g} is {size}."
            )
            return joined(found, _FEWER_PLOTS if plots else None)
        case kinds.ChosenSize(runs, max_runs, share, reach, _):
            if max_runs:
                return f"Of the sizes tried within {max_runs:,} runs, {runs:,} gave the best array."
            if share == 1:
                return f"{runs:,} runs is the smallest of the sizes tried at which nothing is lost."
            if runs == reach:
                return f"No smaller size tried comes within {1 - share:.0%} of {runs:,} runs in efficiency."
            return (
                f"{runs:,} runs is the smallest of the sizes tried that comes within "
                f"{1 - share:.0%} of the most efficient up to {reach:,} runs."
            )
    return None
