"""The project as a user gets it: a wheel, installed outside the checkout."""

import subprocess
import sys

import pytest

from tests.support.world import ROOT


@pytest.fixture(scope="session")
def installed(tmp_path_factory):
    """The folder to put on PYTHONPATH. Its `bin/pontobot` is the command."""
    folder = tmp_path_factory.mktemp("wheel")
    build = [sys.executable, "-m", "hatchling", "build", "--target=wheel", "-d", folder]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    install = [sys.executable, "-m", "pip", "install", "--no-deps", "--no-index", "--target"]
    wheel = next(folder.glob("*.whl"))
    subprocess.run([*install, folder / "site", wheel], check=True, capture_output=True)
    return folder / "site"
