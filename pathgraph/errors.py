"""The errors and warnings that pathgraph raises."""

__all__ = [
    "DataWarning",
    "DownloadError",
    "FileFormatError",
    "InputError",
    "LimitError",
    "NoStatisticError",
    "NotFoundError",
    "PathgraphError",
    "PathgraphWarning",
    "StaleResultsWarning",
]


class PathgraphError(Exception):
    """The base of every error that pathgraph raises on purpose."""


class InputError(PathgraphError, ValueError):
    """The data or an option cannot be used as given."""


class FileFormatError(InputError):
    """A file is damaged, ambiguous or not what it should be."""


class NoStatisticError(FileFormatError):
    """What was read as a table of differential expression has only names, and so may be a list of genes."""


class LimitError(InputError):
    """The input is past one of the stated limits."""


class NotFoundError(InputError, KeyError):
    """A file, column, group, pathway or stored result does not exist."""

    # KeyError would print the message as a quoted string, with its line breaks escaped.
    __str__ = Exception.__str__


class DownloadError(PathgraphError, OSError):
    """A download failed."""


class PathgraphWarning(UserWarning):
    """The base of every warning that pathgraph gives."""


class DataWarning(PathgraphWarning):
    """Part of the input was left out, or does not look like what the method assumes."""


class StaleResultsWarning(PathgraphWarning):
    """Stored results no longer fit the data or the pathways beside them."""
