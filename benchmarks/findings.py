"""What a benchmark reports: figures, some of them with a target."""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import median

from rich.console import Console
from rich.table import Table


@dataclass(frozen=True)
class Finding:
    what: str
    figure: str
    target: str = ""
    is_met: bool = True


def none_of(what: str, count: int) -> Finding:
    return Finding(what, f"{count:,}", "0", count == 0)


def at_most(what: str, value: float, limit: float, form: str) -> Finding:
    return Finding(what, form.format(value), f"≤ {form.format(limit)}", value <= limit)


def at_least(what: str, value: float, limit: float, form: str = "{:,}") -> Finding:
    return Finding(what, form.format(value), f"≥ {form.format(limit)}", value >= limit)


def median_ratio(what: str, ratios: Sequence[float], limit: float) -> list[Finding]:
    return [
        at_most(f"{what}, median", median(ratios), limit, "{:.2f}×"),
        Finding("  in each pair", " ".join(f"{ratio:.2f}" for ratio in ratios)),
    ]


def milliseconds(*seconds: float) -> str:
    return " / ".join(f"{each * 1000:,.0f}" for each in seconds) + " ms"


def show(title: str, findings: Sequence[Finding]) -> None:
    table = Table("", "Measured", "Target", "", title=title, title_justify="left")
    for each in findings:
        verdict = "[green]met" if each.is_met else "[bold red]MISSED"
        table.add_row(each.what, each.figure, each.target, each.target and verdict)
    Console().print(table)
