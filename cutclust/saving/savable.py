"""What it takes for an object to be saved and pickled: a plain state, and checks on its way back.

A class derives from ``Savable, kind="Name"`` and defines `_state` and `_restore`. The kind and the
keys of the state are a stored format (``docs/saving.md``), which every later release must open.
A state holds None, bool, int, float, str, bytes, `Fraction`, `Stats`, `Names`, arrays of numbers,
other Savables, and tuples, lists and dicts of these.

`_restore` runs on a bare instance and trusts nothing: it takes each item through `item`, `items` or
`array`, and raises ValueError before compiled code could read something that does not fit.
"""

from typing import Any, ClassVar

from cutclust._utils.files import PathLike
from cutclust.saving import archive
from cutclust.saving.checks import State

_CLASSES: dict[str, type["Savable"]] = {}


class Savable:
    __slots__ = ()
    _kind: ClassVar[str]

    def __init_subclass__(cls, kind: str | None = None, **options: Any) -> None:
        super().__init_subclass__(**options)
        if kind is not None:
            cls._kind, _CLASSES[kind] = kind, cls

    def _state(self) -> State:
        raise NotImplementedError

    def _restore(self, state: State) -> None:
        raise NotImplementedError

    def save(self, path: PathLike) -> None:
        """Write this object to an ``.npz`` file that `cutclust.load` opens, whole or not at all.

        Parameters
        ----------
        path : str or path

        Raises
        ------
        TypeError
            If a vertex name is no number, text, bytes, None, tuple or frozenset. Use pickle then.
        OSError
            If the file cannot be written.

        Examples
        --------
        >>> import cutclust as cc
        >>> import tempfile
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     cc.Partition("xxy").save(f"{folder}/result.npz")
        ...     cc.load(f"{folder}/result.npz")
        Partition(3 vertices, 2 clusters, largest 2)
        """
        write(path, self)

    def __reduce__(self) -> tuple[Any, ...]:
        if _CLASSES[self._kind] is type(self):
            return restore, (self._kind, self._state(), archive.VERSION)
        own = {key: value for key, value in vars(self).items() if not key.startswith("_")}
        return restore, (type(self), self._state(), archive.VERSION), own


def state_of(value: Savable) -> State:
    return value._state()


def write(path: PathLike, value: Any) -> None:
    """Save a Savable, or a plain value that holds some."""
    archive.write(path, value, _describe)


def _describe(value: object) -> tuple[str, State] | None:
    return (value._kind, value._state()) if isinstance(value, Savable) else None


def restore(kind: str | type[Savable], state: State, version: int) -> Any:
    """The object with this state."""
    archive.check_version(version)
    cls = _CLASSES.get(kind) if isinstance(kind, str) else kind
    if cls is None:
        raise ValueError(f"it holds an unknown kind of object, {kind!r}")
    result = cls.__new__(cls)
    result._restore(state)
    return result


restore.__module__ = "cutclust.saving"  # the name in every pickle, wherever this file goes
