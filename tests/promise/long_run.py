"""The model test at length: `python -m tests.promise.long_run --punches 10000 --seed 1000`.

It goes on past a breach, and names its day. To live that day again, give it as
`--seed`, with `--punches 1`.
"""

import argparse
import itertools
import logging
import sys
import time
import traceback
from collections import Counter

from tests.promise.bad_days import live_through
from tests.promise.model import BrokenPromiseError


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--punches", type=int, default=10_000)
    parser.add_argument("--people", type=int, default=6)
    parser.add_argument("--seed", type=int, default=1000, help="the first day's")
    arguments = parser.parse_args()
    logging.disable(logging.WARNING)  # every fault is logged as one
    tally, breached, started = Counter(), [], time.monotonic()
    for seed in itertools.count(arguments.seed):
        try:
            tally.update(live_through([seed], people=arguments.people))
        except BrokenPromiseError:
            traceback.print_exc(limit=-1)
            breached.append(seed)
        print(f"day {seed}: {tally['punches']} punches in {time.monotonic() - started:.0f} s")
        if tally["punches"] + len(breached) >= arguments.punches:
            break
    print(f"Breached, and not counted below: {breached}" if breached else "The promise held.")
    for name, count in tally.most_common():
        print(f"{count:8}  {name}")
    sys.exit(bool(breached))


if __name__ == "__main__":
    main()
