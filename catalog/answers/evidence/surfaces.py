"""What runs offer for factors that are amounts: the models that they fit, and their design's name."""

from dataclasses import KW_ONLY

from catalog.answers.evidence.base import Evidence, fact
from catalog.answers.evidence.standing import Efficiency
from catalog.arrays.models import Factors


@fact
class PolynomialEfficiency(Efficiency):
    """The D-efficiency for a model with the linear terms of the `ordered` factors, and `squares`.

    It can pass 1. `optimum` is that of the best approximate design, where that is a fair yardstick.
    """

    kind = "polynomial_efficiency"
    _: KW_ONLY
    ordered: Factors
    squares: Factors
    parameters: int
    optimum: float | None


@fact
class Estimability(Evidence):
    """Which models in the values of the `ordered` factors the runs can fit, beside their blocks.

    `squares` is for the model without products. The quadratic one has so many `parameters`, and
    needs at least `missing` more runs; None if it is too large to tell. `straight` are the ordered
    factors that have two values, and so no square. `barely` says that it is all but singular.
    """

    kind = "estimability"
    ordered: Factors
    straight: Factors
    linear: bool
    squares: bool
    quadratic: bool
    parameters: int
    missing: int | None
    barely: bool


@fact
class StandardDesign(Evidence):
    """The runs are a design with a name, of which `centre_runs` are at the centre."""

    centre_runs: int


@fact
class Composite(StandardDesign):
    """`axial` is the axial runs' distance where the cube is at ±1; None if the factors differ in it."""

    kind = "central_composite"
    cube_runs: int
    cube_strength: int
    factors: int
    axial: float | None


@fact
class BoxBehnken(StandardDesign):
    kind = "box_behnken"


@fact
class Definitive(StandardDesign):
    """`correlation` is the highest of two linear effects. They are `clear` of all second-order terms
    in the values themselves, and not only in their ranks, if each middle value lies midway."""

    kind = "definitive_screening"
    correlation: float
    clear: bool


@fact
class CentrePoints(Evidence):
    """There are `count` centre points beside the array."""

    kind = "centre_points"
    count: int


@fact
class Proportional(Evidence):
    """The levels are not balanced, but have proportional frequencies."""

    kind = "proportional_frequencies"
