"""What the commands say: summaries on standard output, and notes on standard error."""

import re
import shlex
import sys
from collections.abc import Mapping

import numpy as np
from tqdm import tqdm

from cutclust._utils.wording import printable
from cutclust.clustering.result import Clustering
from cutclust.graph import Graph, csr_of
from cutclust.io.options import READER_OPTIONS

_OPTION = re.compile(
    rf"(?<![\w,'-])({'|'.join(READER_OPTIONS)}|symmetrize|missing|lateness|late)=(?:'([^']*)'|(True|False|None))?"
)


def say(message: str) -> None:
    if sys.stderr is not None:
        tqdm.write(printable(message), file=sys.stderr)


def print_summary(summary: Mapping[str, str]) -> None:
    for heading, text in summary.items():
        print(f"{heading:<12}{text}")


def with_flags(message: str) -> str:
    """The library names an option as Python spells it; name it as a command does."""

    def flag(match: re.Match[str]) -> str:
        name, text, word = match.groups()
        if word in ("True", "False"):
            return f"--{name}" if word == "True" else f"--no-{name}"
        value = "none" if word else "" if text is None else shlex.quote(text)
        return f"--{name.replace('_', '-')} {value}".rstrip()

    return _OPTION.sub(flag, message).replace("or cut_communities", "or communities")


def note_if_trivial(graph: Graph, clustering: Clustering) -> None:
    sizes = clustering.sizes
    at = f"note: at alpha = {clustering.alpha}"
    if not graph.n_edges:
        say(f"{at} there are only singletons, as the graph has no edges")
    elif sizes.max() == 1:
        say(f"{at} there are only singletons; try a lower alpha")
    elif np.unique(clustering.labels[csr_of(graph).degrees > 0]).size == 1:
        rest = "" if len(sizes) == 1 else ", isolated vertices aside"
        say(f"{at} everything is in one cluster{rest}; try a higher alpha")
