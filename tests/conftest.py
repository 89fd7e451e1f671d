import fcntl
import gc
import os
import sys

import pytest

# Without cached bytecode, each worker and each process that a test starts would compile it all.
sys.dont_write_bytecode = False
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
gc.disable()  # until the tests are collected: it would double the cost of importing them

pytest_plugins = [
    "tests.support.browser",
    "tests.support.databases",
    "tests.support.days",
    "tests.support.forks",
    "tests.support.world",
    "tests.support.staff",
    "tests.support.wheel",
]


def pytest_configure(config):
    """Keep each worker to one core, where handing work to a thread costs a good deal less."""
    if hasattr(config, "workerinput") and hasattr(os, "sched_setaffinity"):
        cores = sorted(os.sched_getaffinity(0))
        number = int(config.workerinput["workerid"].removeprefix("gw"))
        os.sched_setaffinity(0, {cores[number % len(cores)]})


@pytest.hookimpl(wrapper=True)
def pytest_collection(session):
    """Workers take turns, so that only the first compiles the tests."""
    with session.config.inipath.open() as turn:
        fcntl.flock(turn, fcntl.LOCK_EX)
        return (yield)


@pytest.hookimpl(tryfirst=True)
def pytest_runtestloop():
    # Each full collection would walk all the modules and tests that were imported.
    gc.freeze()
    gc.set_threshold(50_000)
    gc.enable()
