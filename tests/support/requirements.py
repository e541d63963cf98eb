"""Print requirements from ``pyproject.toml``, one to a line.

``oldest`` pins what building and running need to their lower bounds. Any other word is an extra.
"""

import re
import sys
import tomllib
from pathlib import Path

SETTINGS = tomllib.loads((Path(__file__).parents[2] / "pyproject.toml").read_text("utf-8"))


def oldest():
    needed = SETTINGS["build-system"]["requires"] + SETTINGS["project"]["dependencies"]
    # The newest pyarrow refuses NumPy 1 on import, but does not tell pip.
    return [*(requirement.replace(">=", "==") for requirement in needed), "pyarrow<20"]


def of_extra(name):
    for requirement in SETTINGS["project"]["optional-dependencies"][name]:
        own = re.fullmatch(r"cutclust\[(.*)\]", requirement)
        yield from (
            (x for extra in own[1].split(",") for x in of_extra(extra)) if own else [requirement]
        )


if __name__ == "__main__":
    print(*(oldest() if sys.argv[1] == "oldest" else of_extra(sys.argv[1])), sep="\n")
