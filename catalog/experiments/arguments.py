"""What every public function does to its arguments."""

from collections.abc import Callable
from functools import wraps
from typing import Any, ParamSpec, TypeVar

import numpy as np

Given = ParamSpec("Given")
Result = TypeVar("Result")


def plain_numbers(function: Callable[Given, Result]) -> Callable[Given, Result]:
    """numpy's numbers become Python's. They would overflow in bounds, and reach SQLite as bytes."""

    @wraps(function)
    def with_plain_numbers(*arguments: Any, **options: Any) -> Result:
        return function(
            *map(_plain, arguments), **{name: _plain(own) for name, own in options.items()}
        )

    return with_plain_numbers


def _plain(value: Any) -> Any:
    return value.item() if isinstance(value, np.generic) else value
