"""The ``cutclust`` command. Results go to standard output and messages to standard error.

- A module per command, whose docstring is its ``--help``: `communities`, `cluster`, `hierarchy`,
  `replay`, `paris`, `flow`, `cut_tree`, `generate`, `compare`, `sweep` and `convert`.
- They share `arguments`, `inputs`, `messages`, `picture` and `stopping`. `playback`, `follow`
  and `checkpoint` serve `replay`, and `ldcrgen` gives `generate` the options of the program of that
  name.
"""

import argparse
import os
import sys
import warnings
from collections.abc import Sequence

import cutclust
from cutclust._utils.extras import MissingExtraError
from cutclust.cli import (
    cluster,
    communities,
    compare,
    convert,
    cut_tree,
    flow,
    generate,
    hierarchy,
    paris,
    replay,
    stopping,
    sweep,
)
from cutclust.cli.messages import say, with_flags

_COMMANDS = {
    "communities": communities,
    "cluster": cluster,
    "hierarchy": hierarchy,
    "replay": replay,
    "paris": paris,
    "flow": flow,
    "tree": cut_tree,
    "generate": generate,
    "compare": compare,
    "sweep": sweep,
    "convert": convert,
}


class _Parser(argparse.ArgumentParser):
    example = ""

    def format_help(self) -> str:
        return f"example: {self.example}\n\n" * bool(self.example) + super().format_help()


def main(arguments: Sequence[str] | None = None) -> int:
    """Returns 0, or 1 if ``--check`` found a difference, or 2 for bad input."""
    parser = _Parser(
        prog="cutclust",
        description="Find the groups in a graph by minimum cuts, and keep them up to date while it "
        "changes. Each command has a --help of its own.",
    )
    parser.example = "cutclust communities examples/teams.txt -o groups.csv"
    parser.add_argument("--version", action="version", version=f"cutclust {cutclust.__version__}")
    commands = parser.add_subparsers(title="commands", required=True, metavar="COMMAND")
    for name, module in _COMMANDS.items():
        description, _, example = (module.__doc__ or "").partition("\nExample: ")
        command = commands.add_parser(
            name, help=description.partition("\n")[0], description=description
        )
        command.example = example.strip()
        module.add_arguments(command)
        command.set_defaults(run=module.run)
    options = parser.parse_args(arguments)
    if sys.stdout is None:  # it was closed
        sys.stdout = open(os.devnull, "w")  # noqa: SIM115
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        with warnings.catch_warnings(), stopping.handled():
            warnings.simplefilter("default", UserWarning)
            warnings.showwarning = lambda message, *_, **__: _complain("warning", message)
            status: int = options.run(options)
        sys.stdout.flush()
        return status
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except KeyboardInterrupt as stop:
        say("interrupted")
        return stop.status if isinstance(stop, stopping.Stopped) else 130
    except OSError as error:
        _complain("error", f"{error.filename}: {error.strerror}" if error.filename else error)
    except MemoryError as error:
        _complain("error", str(error) or "out of memory")
    except (ValueError, OverflowError, MissingExtraError) as error:
        _complain("error", error)
    return 2


def _complain(kind: str, problem: object) -> None:
    say(f"cutclust: {kind}: {with_flags(str(problem))}")
