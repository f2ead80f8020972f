"""The failures that reach a user, each as one line of text."""


class CatalogError(Exception):
    """A sound request that could not be met. The command line exits with status 1."""


class BadInput(CatalogError, ValueError):
    """A request or a file that cannot be understood. The command line exits with status 2."""


class OutOfReach(CatalogError):
    """Work that passes a stated limit, so that its answer stays unknown."""
