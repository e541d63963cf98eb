import importlib
import os
import shutil
import signal
import subprocess
import sys

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=150,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(scope="session", autouse=True)
def ctrl_c_is_heard():
    """A background job inherits an ignored SIGINT, and would pass that on to its children."""
    former = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, former)


@pytest.fixture(scope="session")
def data():
    from reference import DATA

    if not (DATA / "expected.json").exists():
        pytest.skip("the public data sets are absent; set CUTCLUST_DATA to their folder")
    return DATA


@pytest.fixture(scope="session")
def probe(tmp_path_factory):
    """The module of ``support/kernel_probe.pyx``."""
    from reference import ROOT

    folder = tmp_path_factory.mktemp("probe")
    shutil.copy(ROOT / "tests/support/kernel_probe.pyx", folder)
    script = (
        "from Cython.Build import cythonize; from setuptools import setup; "
        f"setup(ext_modules=cythonize('*.pyx', include_path=[{str(ROOT)!r}]))"
    )
    build = [sys.executable, "-c", script, "build_ext", "--inplace"]
    subprocess.run(
        build, cwd=folder, env=os.environ | {"CFLAGS": "-O0 -g0 -DCUTCLUST_PORTABLE"}, check=True
    )
    sys.path.append(str(folder))
    yield importlib.import_module("kernel_probe")
    sys.path.remove(str(folder))


@pytest.fixture
def run(capsys):
    """A command's status, output and messages."""
    from cutclust.cli import main

    def run(*arguments):
        try:
            status = main(list(map(str, arguments)))
        except SystemExit as stop:
            status = stop.code
        return status, *capsys.readouterr()

    return run


@pytest.fixture
def write(tmp_path):
    def write(content, name="input.txt"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write
