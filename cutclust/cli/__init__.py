"""The ``cutclust`` command. Results go to standard output and messages to standard error.

- A module per command: `communities`, `cluster`, `hierarchy`, `replay`, `paris`, `flow`,
  `cut_tree`, `generate`, `compare`, `sweep` and `convert`.
- They share `arguments`, `inputs`, `messages` and `picture`. `playback` and `checkpoint` serve
  `replay`, and `ldcrgen` gives `generate` the options of the program of that name.
"""

import argparse
import os
import sys
import warnings
from collections.abc import Sequence

import cutclust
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


def main(arguments: Sequence[str] | None = None) -> int:
    """Returns 0, or 1 if ``--check`` found a difference, or 2 for bad input."""
    parser = argparse.ArgumentParser(
        prog="cutclust", description="Exact minimum-cut clustering of static and changing graphs."
    )
    parser.add_argument("--version", action="version", version=f"cutclust {cutclust.__version__}")
    commands = parser.add_subparsers(title="commands", required=True, metavar="COMMAND")
    for name, module in _COMMANDS.items():
        command = commands.add_parser(name, help=module.__doc__, description=module.__doc__)
        module.add_arguments(command)
        command.set_defaults(run=module.run)
    options = parser.parse_args(arguments)
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("default", UserWarning)
            warnings.showwarning = lambda message, *_, **__: _complain("warning", message)
            status: int = options.run(options)
        sys.stdout.flush()
        return status
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except KeyboardInterrupt:
        say("interrupted")
        return 130
    except OSError as error:
        _complain("error", f"{error.filename}: {error.strerror}" if error.filename else error)
    except MemoryError as error:
        _complain("error", str(error) or "out of memory")
    except (ValueError, OverflowError) as error:
        _complain("error", error)
    return 2


def _complain(kind: str, problem: object) -> None:
    say(f"cutclust: {kind}: {with_flags(str(problem))}")
