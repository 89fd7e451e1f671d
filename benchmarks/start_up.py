"""The CPU of `pontobot --help`, against that of importing Typer and Rich."""

import resource
import subprocess
import sys

from benchmarks.findings import Finding, median_ratio

_HELP = ["-m", "bot", "--help"]
_FLOOR = ["-c", "import typer, rich.console"]


def measure_start_up(pairs: int = 5) -> list[Finding]:
    ratios = [_cost(_HELP) / _cost(_FLOOR) for _ in range(pairs)]
    return median_ratio("CPU over that of importing Typer and Rich", ratios, 3)


def _children_cpu() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def _cost(arguments: list[str]) -> float:
    before = _children_cpu()
    subprocess.run([sys.executable, *arguments], check=True, capture_output=True)
    return _children_cpu() - before
