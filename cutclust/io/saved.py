"""`load`: what ``save`` wrote."""

import os
from typing import IO, Any

from cutclust._utils.files import PathLike
from cutclust.io.text.source import FileFormatError
from cutclust.saving import archive, restore


def load(path: PathLike) -> Any:
    """Open a graph, a result or a dynamic object that its ``save`` method wrote.

    Nothing in the file is executed.

    Parameters
    ----------
    path : str or path

    Returns
    -------
    object
        Of the class that was saved.

    Raises
    ------
    FileFormatError
        If the file is damaged, or was not saved by cutclust.

    Examples
    --------
    >>> import tempfile
    >>> from cutclust import Graph
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     Graph.from_edges([("a", "b", 0.5)]).save(f"{folder}/graph.npz")
    ...     load(f"{folder}/graph.npz")
    Graph(2 vertices, 1 edge)
    """
    with open(os.fspath(path), "rb") as file:
        return read_saved(file, os.fspath(path))


def read_saved(file: IO[bytes], name: str) -> Any:
    """The same from a seekable file; `name` is for messages."""
    try:
        return archive.read(file, restore)
    except MemoryError:
        raise
    except Exception as error:  # zipfile, json and NumPy each have their own kinds
        reason = error if type(error) is ValueError else f"it is damaged or no saved file ({error})"
        raise FileFormatError(f"cannot load {name}: {reason}") from error
