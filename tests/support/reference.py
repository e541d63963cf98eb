"""Where the public data sets and their reference answers are, if they are present."""

import json
import os
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
DATA = Path(os.environ.get("CUTCLUST_DATA", ROOT.parent / "shared" / "data"))


def expected(key):
    """One test case per reference answer; without the data, one that the `data` fixture skips."""
    if not (DATA / "expected.json").exists():
        return [None]
    entries = json.loads((DATA / "expected.json").read_text())[key]
    return [pytest.param(e, id=f"{Path(e['file']).name}-{e.get('alpha', '')}") for e in entries]
