"""The ``--plot FILE`` option that several commands share."""

import argparse
from collections.abc import Callable, Sequence
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING, Any, TypeAlias

import cutclust
from cutclust._utils.files import whole_binary_file
from cutclust.cli import arguments

if TYPE_CHECKING:
    from cutclust.plot import History

_Draw: TypeAlias = Callable[[ModuleType, Any], object]  # takes cutclust.plot and the axes

_SUFFIXES = (".png", ".svg", ".pdf")
WIDE, SQUARE = (10.0, 5.0), (7.5, 7.0)


def add_option(parser: argparse.ArgumentParser, what: str) -> None:
    parser.add_argument(
        "--plot", type=_picture_path, metavar="FILE", help=f"draw {what} ({', '.join(_SUFFIXES)})"
    )


@arguments.argument
def _picture_path(text: str) -> Path:
    """Refuses, before any work is done, a picture that could not be made."""
    if Path(text).suffix.lower() not in _SUFFIXES:
        raise ValueError(f"the name must end in {' or '.join(_SUFFIXES)}, unlike {text!r}")
    try:
        _ = cutclust.plot
    except ImportError as error:
        raise ValueError(str(error)) from None
    return Path(text)


def save(path: Path | None, *panels: _Draw, size: Sequence[float] = WIDE) -> None:
    """Draw each panel, of this size in inches, below the one before. Nothing without a path."""
    if path is None:
        return
    from matplotlib.figure import Figure

    figure = Figure((size[0], size[1] * len(panels)), layout="constrained")
    for row, draw in enumerate(panels):
        draw(cutclust.plot, figure.add_subplot(len(panels), 1, row + 1))
    with whole_binary_file(path) as file:
        figure.savefig(file, format=path.suffix[1:].lower(), dpi=150)


def history_of(path: Path | None, live: Any) -> "History | None":
    """What a replay must hand its changes to, if a picture is wanted."""
    return cutclust.plot.History(live) if path else None


def save_replay(path: Path | None, history: "History | None") -> None:
    """One panel per level."""
    if history is not None:
        panels = (
            lambda plot, ax, alpha=alpha: plot.replay(history, alpha, ax=ax)
            for alpha in history.alphas
        )
        save(path, *panels, size=(10, 4))
