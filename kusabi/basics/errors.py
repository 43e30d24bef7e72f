"""The errors that Kusabi raises on purpose. Each message names a cause and a remedy."""


class KusabiError(Exception):
    """Base of every error that a host shows without a traceback."""


class InputError(KusabiError, ValueError):
    """A file, layer or parameter cannot be used as it is."""


class LimitError(KusabiError):
    """The job is past one of the stated limits."""


class OutputError(KusabiError):
    """A result cannot be written."""


class Cancelled(KusabiError):
    """The user stopped the run."""
