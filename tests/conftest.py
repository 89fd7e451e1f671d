import compileall
import gc
import sys
from pathlib import Path

import pytest

pytest_plugins = [
    "tests.support.browser",
    "tests.support.databases",
    "tests.support.forks",
    "tests.support.world",
    "tests.support.staff",
    "tests.support.wheel",
]


@pytest.fixture(scope="session", autouse=True)
def _cheaper_run(pytestconfig):
    if sys.dont_write_bytecode:  # every process that a test starts would compile the source again
        for package in Path(pytestconfig.rootpath).glob("*/__init__.py"):
            if package.parent.name != "tests":
                compileall.compile_dir(package.parent, quiet=2)
    # Each full collection would walk all the modules and tests that were imported.
    gc.freeze()
    gc.set_threshold(5000)
