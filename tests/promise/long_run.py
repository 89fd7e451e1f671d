"""The model-based test at length: `python -m tests.promise.long_run --punches 10000 --seed 1`."""

import argparse
import itertools
import logging
import time
from collections import Counter

from tests.promise.bad_days import live_through


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--punches", type=int, default=10_000)
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    logging.disable(logging.WARNING)  # every fault is logged as one
    tally, started = Counter(), time.monotonic()
    for random_seed in itertools.count(arguments.seed * 1000):
        live_through(5, people=60, random_seed=random_seed, tally=tally)
        print(f"{time.monotonic() - started:.0f} s: {dict(tally)}", flush=True)
        if tally["punches"] >= arguments.punches:
            break
    print("The promise held.")


if __name__ == "__main__":
    main()
