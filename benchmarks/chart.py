"""The chart in docs/performance.md."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter

from benchmarks.company import LATENCY, Bot
from benchmarks.rush import Rush

Runs = Mapping[Bot, Sequence[Rush]]

_STYLES = {
    Bot.THREADED: ("usual threaded bot", "#d55e00"),
    Bot.FLOOR: ("floor (stores nothing)", "#777777"),
    Bot.PONTOBOT: ("pontobot", "#0072b2"),
}


def draw(runs: Runs, title: str, file: Path) -> None:
    figure = Figure(figsize=(9, 3.6), layout="constrained")
    figure.suptitle(title)
    whole, close = figure.add_subplot(1, 2, 1), figure.add_subplot(1, 2, 2)
    _plot(whole, runs, 1, "seconds")
    whole.set_xscale("log")
    whole.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    whole.set_ylabel("% of punches committed")
    whole.legend(loc="upper center", frameon=False)
    _plot(close, {bot: runs[bot] for bot in (Bot.FLOOR, Bot.PONTOBOT)}, 1000, "close-up, in ms")
    close.set_xlim(left=LATENCY * 1000)
    figure.savefig(file, dpi=110)


def _plot(axes: Axes, runs: Runs, scale: int, unit: str) -> None:
    for bot, rushes in runs.items():
        if not rushes:
            continue
        label, colour = _STYLES[bot]
        times = sorted(seconds * scale for each in rushes for seconds in each.commits)
        shares = [100 * rank / len(times) for rank in range(1, len(times) + 1)]
        axes.plot(times, shares, label=label, color=colour)
    axes.set_xlabel(f"from the click to Secullum's commit ({unit})")
    axes.grid(alpha=0.25)
    axes.spines[["top", "right"]].set_visible(False)
