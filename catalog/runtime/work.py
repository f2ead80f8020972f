"""Work that is handed out in steps.

Work is counted in operations, and stated in the seconds that an ordinary core takes for them. So a
request and a seed give the same answer on any machine. Deadlines only guard against a far slower
one.
"""

from collections.abc import Generator, Iterator
from dataclasses import dataclass

from catalog.runtime.clock import NEVER, Deadline


@dataclass
class Allowance:
    """What one step may spend, and what it has spent."""

    work: float
    deadline: Deadline = NEVER
    spent: float = 0.0

    @property
    def left(self) -> float:
        return self.work - self.spent


# A method that yields the work it asks for, and takes its next step when it is sent an allowance.
Steps = Generator[float, Allowance, None]


def growing(first: float, ratio: float) -> Iterator[float]:
    """Ever larger amounts to ask for.

    >>> amounts = growing(0.5, 4)
    >>> next(amounts), next(amounts)
    (0.5, 2.0)
    """
    while True:
        yield first
        first *= ratio
