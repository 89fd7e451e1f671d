"""The project as a user gets it: a wheel, installed outside the checkout."""

import fcntl
import subprocess
import sys

import pytest

from tests.support.world import ROOT


@pytest.fixture(scope="session")
def installed(tmp_path_factory, worker_id):
    """The folder to put on PYTHONPATH. Its `bin/pontobot` is the command. Workers share it."""
    own = tmp_path_factory.getbasetemp()
    folder = (own if worker_id == "master" else own.parent) / "wheel"
    with folder.with_suffix(".lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not (folder / "site").exists():
            _install(folder)
    return folder / "site"


def _install(folder):
    build = [sys.executable, "-m", "hatchling", "build", "--target=wheel", "-d", folder]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    install = [sys.executable, "-m", "pip", "install", "--no-deps", "--no-index", "--no-compile"]
    target = ["--target", folder / "site", next(folder.glob("*.whl"))]
    subprocess.run([*install, *target], check=True, capture_output=True)
