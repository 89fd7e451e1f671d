"""The CPU of `pontobot --help`, against that of importing Typer and Rich.

Run it as `python -m benchmarks.start_up`.
"""

import resource
import statistics
import subprocess
import sys

_PAIRS = 5
_HELP = ["-m", "bot", "--help"]
_FLOOR = ["-c", "import typer, rich.console"]


def _children_cpu() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def _cost(arguments: list[str]) -> float:
    before = _children_cpu()
    subprocess.run([sys.executable, *arguments], check=True, capture_output=True)
    return _children_cpu() - before


def main() -> None:
    ratios = [_cost(_HELP) / _cost(_FLOOR) for _ in range(_PAIRS)]
    spread = f"{min(ratios):.1f} to {max(ratios):.1f}"
    print(f"--help costs {statistics.median(ratios):.1f} times the imports ({spread})")


if __name__ == "__main__":
    main()
