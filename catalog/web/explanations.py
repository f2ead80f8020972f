"""The short pages on terms, labels and reliability."""

from typing import Any, NamedTuple

from catalog.store.reader import Catalog
from catalog.web.addresses import Parameters


class Topic(NamedTuple):
    title: str
    entries: dict[str, str]


EXPLANATIONS = {
    "terms": Topic(
        "Terms",
        {
            "Signal and power": "The signal is the least effect that matters to you, divided by the "
            "noise: the standard deviation of the result when one run is repeated. The power is the "
            "chance that the experiment detects such an effect.",
            "Interaction": "Two factors interact if the effect of one depends on the setting of the "
            "other.",
            "Replicates": "The whole plan, carried out anew so many times. Several readings from one "
            "run are no replicates.",
            "Blocks": "Groups of runs that are made under like conditions, such as on one day or from "
            "one batch. The analysis allows for differences between them.",
            "Whole plots": "Groups of runs that share one setting of the factors that are hard to "
            "change. Those factors are set anew for each group.",
            "Centre points": "Runs with every amount at the middle of its range. They measure the "
            "noise, and show whether the response is curved.",
            "Composite design, axial distance": "A two-level plan with centre points, and with axial "
            "runs that move one factor at a time. At a distance of 1 those lie at the ends of your "
            "ranges, and past 1 outside them. It fits a curved response.",
            "Definitive screening": "About two runs for each factor, at three values. It shows which "
            "factors matter, even if some are curved or interact.",
            "Degrees of freedom": "Each effect that is estimated uses up some of the runs. Those that "
            "are left over, the residual degrees of freedom, measure the noise.",
            "Levels": "The factors' level counts, written ascending with exponents. 2^4 3^1 is "
            "four factors at two levels and one at three.",
            "Cell": "One combination of levels. Cells are numbered from 0 in lexicographic "
            "order, with the first factor slowest.",
            "Array": "A list of runs, in any order. Its counting vector says how often each cell "
            "is run.",
            "Strength": "An array is orthogonal of strength t when every t factors show each "
            "combination of their levels equally often. Strength 2 separates the main effects, "
            "strength 3 also keeps them clear of two-factor interactions, and strength 4 "
            "separates those too. The resolution is the strength plus one.",
            "Design": "All the arrays that become each other by renaming levels and exchanging "
            "factors with equally many. Their number is the design's orbit size.",
            "Family and slice": "A family is levels and a strength. A slice is a family at one "
            "run size.",
            "GWLP": "The generalized word-length pattern A1, A2, A3 and so on. Aj measures how "
            "much the effects of j factors are aliased with the mean, so A3 measures how much "
            "main effects are aliased with two-factor interactions.",
            "Best": "Of generalized minimum aberration: the least A1, then the least A2, and so "
            "on. The best design of a slice is the best of all fractions of that size.",
            "Record": "The best array known for some levels and runs. It has no label, and a later "
            "release may beat it. Its page says which entries of its GWLP are proven least.",
            "D-efficiency": "How precisely an array estimates the model, for each run, against an "
            "orthogonal one, which has 100%. A nearly orthogonal array trades a little of it for "
            "far fewer runs.",
            "Generalized resolution": "The resolution plus one, less the worst correlation among "
            "the effects that are first aliased. 3.0 means that some main effect is wholly "
            "confounded with an interaction, and 3.67 that no correlation passes a third.",
            "Lower bound": "The least that A(t+1) could be at strength t, if every t + 1 factors "
            "were as evenly spread as the run size allows.",
            "Irreducible, Hilbert basis": "An array is irreducible when it holds no smaller array "
            "of the same strength. These form the family's Hilbert basis, and every array is a "
            "union of them. Such a decomposition has a type, the sizes of its parts: 8+12.",
        },
    ),
    "labels": Topic(
        "Labels",
        {
            "Form": "L, the run size, the levels, and the rank: L18-2p1-3p7-2 is the second "
            "design of 18 runs with one factor at two levels and seven at three.",
            "Rank": "Ranks count from 1 with no gaps. Designs go by GWLP; equal ones by "
            "generalized resolution, best first; and then by their canonical arrays.",
            "Strength": "A label has no strength in it. The designs of a higher strength always "
            "come first, so a design has the same rank in every slice that holds it.",
            "Permanence": "A label names the same design for ever, with the same array, whatever "
            "method, plan or machine built the catalog. Its address is /design/ and the label.",
            "No label": "Arrays from a construction or a search have none, since a rank needs "
            "the complete slice, or all its designs up to a bound.",
        },
    ),
    "reliability": Topic(
        "Source, completeness and reliability",
        {
            "Source": "Every design here was computed by oa-catalog. The method of Hilbert bases "
            "and unions is from Roberto Fontana and Fabio Rapallo, Unions of Orthogonal Arrays "
            "and their aberrations via Hilbert bases. Complete bases come from 4ti2. Larger "
            "families are lifted, one factor at a time.",
            "Complete or absent": "A slice is stored only when all its designs were enumerated. "
            "An empty slice proves that no array exists; an absent one says nothing. Where only "
            "the best designs of a slice are stored, its page says so.",
            "Prefixes": "Where a slice is too large, the catalog may hold a prefix: all designs "
            "up to a bound on their aberration. They are the first ranks, so the first is proven "
            "best. A prefix has a double count of its own.",
            "Records": "They were found by this program's searches, unless their page names "
            "another origin. A build computes their GWLPs and bounds from the arrays alone. Bounds "
            "from linear programs are checked in whole numbers.",
            "The double count": "Each slice is counted twice: by adding its designs' orbit "
            "sizes, and by counting the ways to add a factor to each design with one factor "
            "fewer. One missing or doubled design would make the two differ, and the slice would "
            "not be stored.",
            "Exactness": "Ranks are decided on whole numbers, and GWLPs are exact fractions. "
            "Decimals are only for display and for filters.",
            "Checking it yourself": "The command oacat verify computes every stored value again "
            "from the designs' runs. With --deep it also enumerates every slice again, by the "
            "other method where there is one.",
        },
    ),
}


def explanation(_: Catalog, given: Parameters) -> dict[str, Any]:
    return EXPLANATIONS[given["topic"]]._asdict()
